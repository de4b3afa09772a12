import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { firstFailure, UNHURRIED } from './failing.ts'
import { headlessDriver } from './headless.ts'

const sound = headlessDriver()
const run = (driver, steps, options) =>
  createJourney({ ...UNHURRIED, driver, ...options })
    .plan(...steps.split(' '))
    .run()

const WATCHING = 'launch play pickProvider logIn'

/** An app that asks about its stream every `ms`. */
const rechecking = (ms) => ({
  ...sound,
  launch(start) {
    const app = sound.launch(start)
    const recheck = () => {
      if (app.heard.setToken) app.tv.checkAuthorization(app.heard.setToken[1]).catch(() => {})
      start.options.clock.setTimeout(recheck, ms)
    }
    start.options.clock.setTimeout(recheck, ms)
    return app
  },
  see: { signedIn: sound.see.signedIn, playing: ({ app, mediaToken }) => app.results.at(-1).mediaToken === mediaToken },
})

describe('an app that rechecks its stream', () => {
  it.each([3000, 60_000])('every %i ms passes', async (ms) => {
    const steps = `${WATCHING} foreground play timePasses serviceThrottles play goOffline goOnline play`
    await expect(run(rechecking(ms), steps)).resolves.toBeUndefined()
  })

  it('learns that its sign-in has ended only in the step that is meant to tell it', async () => {
    const steps = `${WATCHING} providerEndsSignIn timePasses foreground play logIn`
    await expect(run(rechecking(60_000), steps)).resolves.toBeUndefined()
  })

  it('fails if it goes on after the viewer has stopped', async () => {
    const driver = { ...rechecking(60_000), do: { ...sound.do, stop() {} } }
    await expect(run(driver, `${WATCHING} stop timePasses`)).rejects.toThrow('10 media tokens in this step, not 0')
  })
})

describe('an app that plays as it starts', () => {
  /** It goes back to the last channel, or with `always` starts on one. */
  function autoplaying(always) {
    let channel
    return {
      ...sound,
      launch(start) {
        if (start.isFirst) channel = always
        const app = sound.launch(start)
        if (channel) app.follow(app.tv[always ? 'checkAuthorization' : 'getAuthorization'](channel))
        return app
      },
      do: { ...sound.do, play: (scene) => [(channel = scene.resource), sound.do.play(scene)] },
      see: { ...sound.see, stopped: ({ app }) => !app.heard.setToken },
    }
  }

  it('may go back to the programme that was playing', async () => {
    await expect(run(autoplaying(), `${WATCHING} restart foreground restart play`)).resolves.toBeUndefined()
  })

  it('may not play what nobody asked for', async () => {
    await expect(run(autoplaying('news'), 'launch signIn pickProvider logIn restart')).rejects.toThrow('not 0')
  })

  it('is told of the part watchPage, when that begins a login', async () => {
    await expect(run(autoplaying(), 'launch play restart')).rejects.toThrow("add 'watchPage' to parts")
  })
})

describe('Sign in that cannot be pressed again', () => {
  const covered = { ...sound, do: { ...sound.do, signInAgain: () => Promise.reject(new Error('No such button.')) } }

  it('is no fault behind a picker, and coverage says so', async () => {
    const journey = createJourney({ driver: covered })
    await journey.plan('launch', 'signIn', 'signInAgain', 'cancel').run()
    expect(journey.coverage().leftOut.signInAgain).toBe('its button could not be pressed on picker')
  })

  it("is a fault after Back from the provider's page", async () => {
    await expect(run(covered, 'launch signIn pickProvider signInAgain')).rejects.toThrow('No such button.')
  })
})

it("lets an app's own step and screen keep the names that the kit has come to use", async () => {
  const pressed = []
  const custom = {
    screens: { blocked: { see: () => true } },
    steps: {
      reload: { on: 'signedIn', to: 'blocked', do: () => pressed.push('reload') },
      stop: { on: 'blocked', do: () => pressed.push('stop') },
    },
  }
  const plan = createJourney({ driver: sound, custom }).plan(...WATCHING.split(' '), 'reload', 'stop')
  await plan.run()
  expect([pressed, plan.title.split(' → ').slice(-2)]).toEqual([
    ['reload', 'stop'],
    ['reload', 'stop'],
  ])
})

it('shortens a failure that a shorter journey shows in an earlier step', async () => {
  const driver = { ...sound, always: ({ screen, outcome }) => screen !== 'signedIn' || outcome === 'playing' }
  const long = 'launch foreground restart play pickProvider logIn play play goOffline'.split(' ')
  const { steps } = await firstFailure([createJourney({ ...UNHURRIED, driver }).plan(...long)])
  expect(steps).toEqual(['launch', 'signIn', 'pickProvider', 'logIn'])
})
