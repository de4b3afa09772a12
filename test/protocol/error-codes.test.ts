import { describe, expect, test } from 'vitest'
import { EntitlementError } from 'tve-enabler'
import { hasReference, readReference } from '../support/reference.ts'
import { createStage } from './stage.ts'

const CODES = readReference('error-codes.json') ?? []
const PLAYED = { value: { mediaToken: expect.any(String) } }
const LOGIN = ['sessions', 'profile']
const REGISTRATION = ['register', 'token']
/** The provider may have left the list, so the list is fetched again. */
const NOT_INTEGRATED = ['invalid_integration', 'invalid_parameter_mvpd']

/**
 * What `getAuthorization` does for each action, when the error comes `times` times. `calls` are those after the first.
 */
const COURSES = {
  none: (error) => [{ times: 1, outcome: { error }, calls: [], status: 'signedIn' }],
  configuration: (error) => COURSES.none(error),
  retry: (error) => [
    { times: 1, outcome: PLAYED, calls: ['authorize'], status: 'signedIn' },
    { times: Infinity, outcome: { error }, calls: ['authorize', 'authorize', 'authorize'], status: 'signedIn' },
  ],
  authentication: (error) => [
    { times: 1, outcome: PLAYED, calls: [...LOGIN, 'authorize'], status: 'signedIn' },
    { times: Infinity, outcome: { error }, calls: [...LOGIN, 'authorize'], status: 'signedOut' },
  ],
  // A new registration costs the viewer a login, so a fresh token is tried first, and a refused one is not kept.
  'application-registration': (error) => [
    { times: 1, outcome: PLAYED, calls: ['token', 'authorize'], status: 'signedIn' },
    {
      times: 2,
      outcome: PLAYED,
      calls: ['token', 'authorize', ...REGISTRATION, 'authorize', 'sessions', 'profileForCode', 'authorize'],
      status: 'signedIn',
    },
    {
      times: Infinity,
      outcome: { error },
      calls: ['token', 'authorize', ...REGISTRATION, 'authorize'],
      status: 'signedIn',
    },
  ],
}

/** What a guide does when the error comes once. */
const GUIDES = {
  none: (error) => ({ outcome: { value: [{ authorized: false, error }] }, status: 'signedIn' }),
  configuration: (error) => GUIDES.none(error),
  retry: () => ({ outcome: { value: [{ authorized: true }] }, status: 'signedIn' }),
  authentication: (error) => ({ outcome: { error }, status: 'signedOut' }),
  'application-registration': () => GUIDES.retry(),
}

/**
 * The one departure. Adobe names no remedy for a bad status from Apple's framework. It means that the viewer has signed
 * out or withdrawn permission there, which only a login mends. The error itself keeps Adobe's action.
 */
const remedyFor = ({ code, action }) => (code.startsWith('invalid_header_pfs_') ? 'authentication' : action)

async function meet(fault, act) {
  const { sandbox, signedIn, finish } = createStage()
  const tv = await signedIn()
  const before = sandbox.requests.length
  sandbox.fault(fault)
  const outcome = await finish(act(tv).then((value) => ({ value })))
  if (outcome.error) expect(outcome.error).toBeInstanceOf(EntitlementError)
  const calls = sandbox.requests.slice(before + 1).map(({ endpoint }) => endpoint)
  return { outcome, calls, status: tv.getSnapshot().status }
}

describe.skipIf(!hasReference)("Adobe's error codes", () => {
  test('number 47, and each has an action that is tested', () => {
    expect(CODES).toHaveLength(47)
    expect(new Set(CODES.map(({ action }) => action))).toEqual(new Set(Object.keys(COURSES)))
  })

  describe.each([
    ['at top level', false],
    ['inside a decision', true],
  ])('%s', (_, inDecision) => {
    const cases = CODES.map((documented) => [documented.code, remedyFor(documented), documented])

    test.each(cases)('%s leads a play to the action %s', async (error, action, documented) => {
      for (const { times, ...expected } of COURSES[action](documented)) {
        if (NOT_INTEGRATED.includes(error)) expected.calls = ['configuration']
        const fault = { endpoint: 'authorize', error, inDecision, times }
        expect(await meet(fault, (tv) => tv.getAuthorization('news'))).toMatchObject(expected)
      }
    })

    test.each(cases)('%s leads a guide to the action %s', async (error, action, documented) => {
      const fault = { endpoint: 'preauthorize', error, inDecision }
      expect(await meet(fault, (tv) => tv.checkPreauthorizedResources(['news']))).toMatchObject(
        GUIDES[action](documented),
      )
    })
  })
})
