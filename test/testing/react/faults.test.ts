// @vitest-environment happy-dom
import { createJourney, JourneyFailure } from 'tve-enabler/testing'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { firstFailure, UNHURRIED } from '../failing.ts'
import { reactDriver } from './driver.tsx'

// Testing Library sets this flag when the runner's hooks are globals.
vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true)

describe.each(['redirect', 'second-screen'])('the correct React app, in the %s flow, at the defaults', (flow) => {
  const journey = createJourney({ flow, driver: reactDriver() })

  beforeEach(() => void vi.spyOn(console, 'error'))
  afterEach(() => {
    const warnings = vi.mocked(console.error).mock.calls
    vi.restoreAllMocks()
    expect(warnings).toEqual([])
    expect(globalThis.IS_REACT_ACT_ENVIRONMENT).toBe(true)
  })

  for (const plan of journey.everyTransition()) it(plan.title, plan.run)

  it('has had each screen and outcome checked', () => {
    expect(journey.coverage()).toMatchObject({ transitions: { missed: [] }, unchecked: [] })
  })
})

const LOGIN = 'launch signIn pickProvider logIn'

describe('the generated plans catch a React app that', () => {
  it.each([
    {
      does: 'plays on after sign-out',
      fault: 'playsOn',
      steps: 'launch play pickProvider logIn signOut',
      expected: 'nothing plays',
      seen: 'Playing news',
    },
    {
      does: 'starts the video before the play is permitted',
      fault: 'playsBeforePermit',
      steps: 'launch play',
      expected: 'nothing plays',
      seen: 'Playing news',
    },
    {
      does: 'only hides the picker on Cancel',
      fault: 'onlyHidesPicker',
      steps: 'launch signIn cancel',
      expected: 'the viewer is signed out',
      seen: 'status is choosingProvider',
    },
    {
      does: 'leaves the session open on Sign out',
      fault: 'keepsSession',
      steps: `${LOGIN} signOut`,
      expected: 'the viewer is signed out',
      seen: 'status is signedIn',
    },
    {
      does: 'keeps a copy of the sign-in, which outlives it',
      fault: 'copiesSignIn',
      steps: `${LOGIN} signInExpires`,
      expected: 'the viewer is signed out',
      seen: 'Signed in with CableVue',
    },
    {
      does: 'forgets everything at a restart',
      fault: 'forgetsAtRestart',
      steps: 'launch goOffline restart',
      expected: 'the viewer is signed out',
      seen: 'We cannot start',
    },
    {
      does: 'caches its media tokens',
      fault: 'cachesToken',
      steps: 'launch play pickProvider logIn play',
      expected: '1 new media token',
      seen: '0 new media tokens',
    },
    {
      does: 'checks a play first, and so takes two tokens',
      fault: 'asksTwice',
      steps: `${LOGIN} play`,
      expected: '1 new media token',
      seen: '2 new media tokens',
    },
    {
      does: 'says nothing when the provider refuses',
      fault: 'hidesDenial',
      steps: `${LOGIN} playExcluded`,
      expected: 'the app says that the play was refused',
      seen: 'Signed in with CableVue',
    },
    {
      does: 'spins for ever after a play has failed',
      fault: 'spinsForever',
      steps: 'launch goOffline playExcluded pickProvider',
      expected: 'the check in driver.always holds',
      seen: 'Loading',
    },
    {
      does: 'shows its first code again for a second login',
      fault: 'keepsFirstCode',
      steps: 'launch signIn pickProvider cancel signIn pickProvider',
      expected: 'the code is on the screen',
      seen: 'on your phone',
    },
    {
      does: 'has a Try again that does not start the client',
      fault: 'retriesWrongCall',
      steps: 'goOffline launch goOnline retry',
      expected: 'the viewer is signed out',
      seen: 'We cannot start',
    },
  ])('$does', async ({ fault, steps, expected, seen }) => {
    const journey = createJourney({ ...UNHURRIED, flow: 'second-screen', driver: reactDriver(fault) })
    const failure = await firstFailure(journey.everyTransition())
    const lineOf = (label) => failure.message.split('\n').find((line) => line.startsWith(label))

    expect(failure).toBeInstanceOf(JourneyFailure)
    expect(failure.steps.join(' ')).toBe(steps)
    expect(lineOf('The step')).toContain(`"${steps.split(' ').at(-1)}" failed.`)
    expect(lineOf('Expected:')).toContain(expected)
    expect(lineOf('Seen:')).toContain(seen)
  })
})
