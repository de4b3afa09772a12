import { memoryStorage } from 'tve-enabler'
import { createJourney, JourneyFailure } from 'tve-enabler/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { firstFailure, UNHURRIED } from './failing.ts'
import { headlessDriver } from './headless.ts'

const sound = headlessDriver()
const idle = () => {}
const LOGIN = ['launch', 'signIn', 'pickProvider', 'logIn']

/** The sound app with some functions replaced. Its screen always looks right, so the kit's own checks must notice. */
const faulty = ({ do: actions, ...hooks }, options) =>
  createJourney({
    driver: { ...sound, see: { signedOut: idle, denied: idle }, ...hooks, do: { ...sound.do, ...actions } },
    ...UNHURRIED,
    ...options,
  })

describe('the generated tests catch an app that', () => {
  it.each([
    {
      fault: 'replays a media token',
      do: { play: (scene) => scene.app.heard.setToken?.[1] === scene.resource || sound.do.play(scene) },
      steps: ['launch', 'play', 'pickProvider', 'logIn', 'play'],
      says: 'The service issued 0 media tokens in this step, not 1.',
    },
    {
      fault: 'asks for two tokens to play once',
      do: { play: (scene) => [sound.do.play(scene), sound.do.play(scene)] },
      steps: [...LOGIN, 'play'],
      says: 'The service issued 2 media tokens in this step, not 1.',
    },
    {
      fault: 'only hides its player on Sign out',
      do: { signOut: idle },
      skip: ['play', 'playExcluded'],
      steps: [...LOGIN, 'signOut'],
      says: 'Does Sign out call logout()?',
    },
    {
      fault: 'ignores the end of its web view',
      do: { comeBack: idle },
      steps: LOGIN,
      says: 'Does the app pass the address on which a login ends to handleExternalURL?',
    },
    {
      fault: 'keeps its sign-in in memory only',
      launch: (start) => sound.launch({ ...start, options: { ...start.options, storage: memoryStorage() } }),
      skip: ['goOffline'],
      steps: [...LOGIN, 'restart'],
      says: "The app's client is in the status signedOut, where signedIn was due.",
    },
    {
      fault: 'starts a new login where one is under way',
      do: {
        signInAgain({ app: { tv } }) {
          if (tv.getSnapshot().status !== 'navigating') return
          tv.setSelectedProvider(null)
          tv.setSelectedProvider('cablevue')
          tv.getAuthentication()
        },
      },
      steps: ['launch', 'signIn', 'pickProvider', 'signInAgain'],
      says: 'The app asked for a new login while one was under way.',
    },
  ])('$fault', async ({ fault: _, steps, says, skip, ...changes }) => {
    const failure = await firstFailure(faulty(changes, { skip }).everyTransition())
    expect(failure).toBeInstanceOf(JourneyFailure)
    expect(failure).toMatchObject({ steps, step: steps.at(-1), message: expect.stringContaining(says) })
  })

  it.each([
    [
      'forgets the play that led to the login',
      false,
      ['resumeAuthorization'],
      'call resumeAuthorization at each start?',
    ],
    ['resumes a play that the model does not know of', true, [], "add 'resumeAuthorization' to parts."],
  ])('%s', async (_, resumes, parts, hint) => {
    const journey = createJourney({ ...UNHURRIED, parts, driver: headlessDriver({ webView: false, resumes }) })
    await expect(journey.plan('launch', 'play', 'pickProvider', 'logIn').run()).rejects.toThrow(hint)
  })

  it('goes on polling after Cancel, even where its client cannot be seen', async () => {
    const journey = faulty(
      { ...headlessDriver({ options: { inspect: undefined } }), see: { code: idle }, do: { cancel: idle } },
      { flow: 'second-screen' },
    )
    const run = journey.plan('launch', 'signIn', 'pickProvider', 'cancel').run()
    await expect(run).rejects.toThrow('The step "cancel" failed. The app is still polling.')
  })
})

describe('a failure', () => {
  const thrown = new Error('The button is gone.')
  /** Sign out breaks once the viewer has cancelled a login, however long before. */
  const withHistory = (options) => {
    let hasCancelled
    return faulty(
      {
        launch(start) {
          if (start.isFirst) hasCancelled = false
          return sound.launch(start)
        },
        do: {
          cancel: (scene) => [(hasCancelled = true), sound.do.cancel(scene)],
          signOut: (scene) => (hasCancelled ? Promise.reject(thrown) : sound.do.signOut(scene)),
        },
      },
      { skip: ['play', 'playExcluded'], ...options },
    )
  }
  const detours = ['foreground', 'goOffline', 'goOnline', 'restart']
  const long = ['launch', ...detours, 'signIn', 'cancel', ...detours, ...LOGIN.slice(1), ...detours, 'signOut']

  it('is cut down to the steps that it needs, and can be replayed', async () => {
    const failure = await firstFailure([withHistory().plan(...long, 'finishLogout')])
    expect(failure.steps).toEqual(['launch', 'signIn', 'cancel', 'signIn', 'pickProvider', 'logIn', 'signOut'])
    expect(failure.message).toContain('do.signOut threw: The button is gone.\n\nThe shortest journey that fails')
    expect(failure.cause).toBe(thrown)
    await expect(
      withHistory()
        .plan(...failure.steps)
        .run(),
    ).rejects.toThrow(failure.message)
  })

  it('is not called the shortest when the search was cut short', async () => {
    const failure = await firstFailure([withHistory({ maxReplays: 1 }).plan(...long)])
    expect(failure.steps).toEqual(long)
    expect(failure.message).toContain('The shortest journey found to fail')
  })

  it('is not swapped for another that a shorter journey meets', async () => {
    const see = { picker: ({ app }) => 'wasForegrounded' in app, code: () => false }
    const foreground = ({ app }) => (app.wasForegrounded = true)
    const steps = ['launch', 'foreground', 'signIn', 'pickProvider']
    const journey = faulty({ see, do: { foreground } }, { flow: 'second-screen' })
    const failure = await firstFailure([journey.plan(...steps)])
    expect(failure).toMatchObject({ steps, message: expect.stringContaining('see.code returned false.') })
  })

  it('still closes the app, and is not hidden by a close that throws', async () => {
    const close = vi.fn(() => Promise.reject(new Error('Cannot close.')))
    const run = faulty({ close, see: { signedOut: () => null } })
      .plan('launch')
      .run()
    await expect(run).rejects.toThrow('see.signedOut returned null.')
    expect(close).toHaveBeenCalledExactlyOnceWith({ app: expect.anything(), isLast: true })
  })

  it('of a second launch still ends the run with a last close', async () => {
    const close = vi.fn(sound.close)
    const launch = (start) => (start.isFirst ? sound.launch(start) : Promise.reject(new Error('Cannot start.')))
    await expect(faulty({ launch, close }).plan('launch', 'restart').run()).rejects.toThrow(
      'launch threw: Cannot start.',
    )
    expect(close.mock.calls.map(([{ isLast }]) => isLast)).toEqual([false, true])
  })

  it('waits for a screen that is drawn late, given patience', async () => {
    const late = (patienceMs, looks = 0) =>
      faulty({ see: { signedOut: () => ++looks > 3 } }, { patienceMs })
        .plan('launch')
        .run()
    await expect(late(0)).rejects.toThrow('see.signedOut returned false.')
    await expect(late(60_000)).resolves.toBeUndefined()
  })
})

it('passes an app that calls its client late, from a real timer', async () => {
  const late = (action) => (scene) => void setTimeout(() => action(scene), 20)
  const actions = { pickProvider: late(sound.do.pickProvider), cancel: late(sound.do.cancel) }
  const journey = faulty({ do: actions }, { flow: 'second-screen', patienceMs: 60_000 })
  const plan = journey.plan('launch', 'signIn', 'pickProvider', 'cancel', 'signIn', 'goOffline', 'pickProvider')
  await expect(plan.run()).resolves.toBeUndefined()
})

it('passes an app whose late call comes while virtual time runs', async () => {
  const cancel = (scene) => {
    const stop = scene.sandbox.onRequest(() => [stop(), setImmediate(() => sound.do.cancel(scene))])
  }
  const plan = faulty({ do: { cancel } }, { flow: 'second-screen' }).plan('launch', 'signIn', 'pickProvider', 'cancel')
  await expect(plan.run()).resolves.toBeUndefined()
})

it('says why a run hangs, when an action waits for the client', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const warn = vi.spyOn(console, 'warn').mockImplementation(idle)
  onTestFinished(() => [vi.useRealTimers(), warn.mockRestore()])
  await new Promise((pressed) => {
    const signIn = ({ app }) => (pressed(), app.tv.getAuthentication())
    faulty({ do: { signIn } }).plan('launch', 'signIn').run()
  })
  vi.runAllTimers()
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('do.signIn has not returned after 3 seconds.'))
})
