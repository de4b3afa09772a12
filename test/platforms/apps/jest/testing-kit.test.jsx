import { cleanup, fireEvent, render, screen } from '@testing-library/react'
import { createAccessEnabler } from 'tve-enabler'
import { createJourney } from 'tve-enabler/testing'
import { App } from '../examples/testing-library/App.tsx'

const press = (label) => fireEvent.click(screen.getByText(label))

const journeyWith = (actions, options) =>
  createJourney({
    traceDir: false,
    ...options,
    driver: {
      launch: ({ options, url }) => render(<App tv={createAccessEnabler(options)} url={url ?? location.href} />),
      close: cleanup,
      do: {
        signIn: () => press('Sign in'),
        pickProvider: ({ provider }) => press(provider.displayName),
        play: ({ resource }) => press(`Play ${resource}`),
        ...actions,
      },
      see: {
        signedOut: () => screen.getByText('Sign in to watch'),
        picker: () => screen.getByText('Choose your provider'),
        playing: () => screen.getByText('Playing news'),
      },
    },
  })

const WATCH = ['launch', 'signIn', 'pickProvider', 'logIn', 'play']

afterEach(() => {
  jest.useRealTimers()
  jest.restoreAllMocks()
})

test('a plan draws no warning from React', async () => {
  const warn = jest.spyOn(console, 'error')
  await journeyWith()
    .plan(...WATCH)
    .run()
  expect(warn).not.toHaveBeenCalled()
  expect(globalThis.IS_REACT_ACT_ENVIRONMENT).toBe(true)
})

test('a failure says what the page showed, and has a trace', async () => {
  const journey = journeyWith({ signIn() {} }, { patienceMs: 0, timeoutMs: Infinity })
  const failure = await journey
    .plan('launch', 'restart', 'signIn')
    .run()
    .catch((error) => error)
  expect(failure.steps).toEqual(['launch', 'signIn'])
  expect(failure.message).toContain('Seen: the screen says "Sign in to watch Sign in Play news Play premium"')
  expect(failure.trace.marks.at(-1)).toMatchObject({ text: '2. signIn failed', failed: true })
})

describe('a plan that Jest has timed out', () => {
  let wake
  const asleep = new Promise((resolve) => (wake = resolve))
  const pickProvider = jest.fn()
  const stuck = journeyWith({ signIn: () => asleep.then(() => {}), pickProvider })

  test.failing('fails its own test', stuck.plan(...WATCH).run, 300)

  test('does not spoil the next', async () => {
    const next = journeyWith()
      .plan(...WATCH)
      .run()
    wake()
    await next
    expect(pickProvider).not.toHaveBeenCalled()
  })
})
