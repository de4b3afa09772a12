import { getInitialSnapshot, transition } from 'xstate'
import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it, vi } from 'vitest'
import { headlessDriver, headlessJourney } from './headless.ts'

const stepsOf = (plans) => plans.map(({ steps }) => steps)
const idle = () => {}
const small = { launch: idle, do: { signIn: idle, pickProvider: idle, cancel: idle }, see: { signedOut: idle } }

describe('planning', () => {
  it('starts no app', () => {
    const launch = vi.fn()
    const journey = createJourney({ driver: { ...headlessDriver(), launch } })
    const plans = [...journey.shortestPaths(), ...journey.everyTransition(), ...journey.randomWalks()]
    expect(new Set(plans.map(({ title }) => title)).size).toBe(plans.length)
    expect(launch).not.toHaveBeenCalled()
  })

  it('finds the shortest way to each screen and outcome, and tells it in words', () => {
    const plans = createJourney({ flow: 'second-screen', driver: small }).shortestPaths()
    expect(plans.map(({ title }) => title)).toEqual([
      'reaches signedOut: launch',
      'reaches picker: launch → sign in',
      'reaches code: launch → sign in → pick a provider',
      'reaches signedOut, unreachable: launch → go offline → sign in → pick a provider',
      'reaches signedOut, codeExpired: launch → sign in → pick a provider → the code expires',
      'reaches signedIn: launch → sign in → pick a provider → log in',
    ])
  })

  it('takes each step from each position of the model, when exhaustive', () => {
    const journey = headlessJourney()
    const positionOf = ({ value, context }) => JSON.stringify([value, { ...context, outcome: null }])
    const possible = new Set()
    const taken = new Set()
    for (const { steps } of journey.everyTransition({ exhaustive: true })) {
      let at = getInitialSnapshot(journey.model)
      for (const type of steps) {
        taken.add(`${positionOf(at)} ${type}`)
        at = transition(journey.model, at, { type })[0]
        for (const next of journey.model.events) if (at.can({ type: next })) possible.add(`${positionOf(at)} ${next}`)
      }
    }
    expect(possible.size).toBeGreaterThan(100)
    expect([...possible].filter((move) => !taken.has(move))).toEqual([])
  })

  it('walks the same way for the same seed, and another way for another', () => {
    const walks = (seed) => stepsOf(headlessJourney().randomWalks({ seed, count: 3, length: 40 }))
    expect(walks(7).map((steps) => steps.length)).toEqual([40, 40, 40])
    expect(walks(7)).toEqual(walks(7))
    expect(new Set([0, 1, 2, 2 ** 32 - 1].flatMap(walks).map(String)).size).toBe(12)
  })

  it('leaves out what the driver lacks, what is skipped, and what then cannot happen', () => {
    const journey = createJourney({ driver: small, skip: ['goOffline', 'restart'] })
    expect(new Set(stepsOf(journey.everyTransition()).flat())).toEqual(
      new Set(
        'launch signIn cancel pickProvider logIn logInLate failLogin signInExpires providerEndsSignIn'.split(' '),
      ),
    )
    expect(journey.coverage().leftOut).toMatchObject({
      play: 'the driver has no do.play',
      restart: 'it is in skip',
      goOnline: 'the other steps never lead to it',
    })
  })

  it.each([
    ['tempPass', 'pickPass'],
    ['promotionalPass', 'pickPass'],
    ['degradation', 'waiveLogin'],
    ['appleSso', 'appleSignIn'],
  ])('adds the part %s only when asked', (part, step) => {
    const steps = (parts) => stepsOf(createJourney({ driver: small, parts }).everyTransition()).flat()
    expect(steps([])).not.toContain(step)
    expect(steps([part])).toContain(step)
  })
})

describe('coverage', () => {
  const skip = ['goOffline', 'restart', 'logIn', 'codeExpires']
  const { launch, close, do: actions, see } = headlessDriver()
  const { signIn, pickProvider, cancel } = actions
  const journeyWith = (checks) =>
    createJourney({
      flow: 'second-screen',
      skip,
      driver: { launch, close, do: { signIn, pickProvider, cancel }, see: checks },
    })

  it('names what has not been taken, and the screens that have no check', async () => {
    const journey = journeyWith({ picker: see.picker })
    await journey.plan('launch', 'signIn', 'cancel').run()
    const { screens, transitions, unchecked, report } = journey.coverage()
    expect(screens).toEqual({ total: 3, missed: ['code'] })
    expect(transitions).toEqual({ total: 5, missed: ['picker: pickProvider → code', 'code: cancel → signedOut'] })
    expect(unchecked).toEqual(['signedOut', 'code'])
    expect(report).toMatch(/^Screens: 2 of 3 \(66%\)\n {2}missed code\nTransitions: 3 of 5 \(60%\)\n/)
  })

  it('does not count a transition whose check failed', async () => {
    const journey = journeyWith({ picker: () => false })
    await expect(journey.plan('launch', 'signIn').run()).rejects.toThrow('see.picker returned false.')
    expect(journey.coverage().transitions.missed).toContain('signedOut: signIn → picker')
  })
})
