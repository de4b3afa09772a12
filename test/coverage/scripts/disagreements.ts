import { DAY, MINUTE } from '../../simulation/history.ts'
import { LAUNCHED, PHONE, refuse, SETTLED } from './setups.ts'

/** The return came before the viewer had typed anything, and the client has stopped checking. */
const RETURNED_EARLY = [['beginLogin', 0], ['handleExternalURL', 0], SETTLED]
const FINISHED_LATE = [...RETURNED_EARLY, ['finishPage', 0]]

const SLOW_CLOCK = { ...PHONE, skewMs: -365 * DAY }
/** By the clock that is now right, the stored sign-in ended months ago. */
const CLOCK_CORRECTED = [
  ['signIn', 0],
  ['setClock', 0],
]

const PROVIDER_GONE = [
  ['signIn', 0],
  ['closeProvider', 'cablevue'],
]
/** The service says that the provider has gone, and still lists it. */
const deniedOnce = (endpoint) => [['signIn', 0], refuse(endpoint, 'invalid_integration')]

export const DISAGREEMENTS = {
  'a late return signs in, and a second one waits for it': {
    setup: PHONE,
    steps: [...FINISHED_LATE, ['handleExternalURL', 0], ['handleExternalURL', 0], SETTLED],
    ends: { status: 'signedIn', handleExternalURL: 'resolved' },
  },
  'the foreground ends a login whose page expired while the device slept': {
    setup: PHONE,
    steps: [['beginLogin', 0], ['sleep', 31 * MINUTE], ['setRequestor', 0], SETTLED],
    ends: { status: 'signedOut', getAuthentication: 'code_expired' },
  },
  'a launch does not wait long for an answer about an open login': {
    setup: PHONE,
    steps: [
      ...RETURNED_EARLY,
      ['fault', { endpoint: 'profileForCode', hang: true, times: 4 }],
      ['restart', 0],
      ['wait', 16_000],
    ],
    ends: { status: 'signedOut', setRequestor: 'resolved' },
  },

  'a sign-in that only a corrected clock calls expired outlasts a launch': {
    setup: SLOW_CLOCK,
    steps: [...CLOCK_CORRECTED, ['restart', 0], SETTLED],
    ends: { status: 'signedIn' },
  },
  'it also outlasts a launch with no network': {
    setup: SLOW_CLOCK,
    steps: [...CLOCK_CORRECTED, ['offline'], ['restart', 0], SETTLED],
    ends: { status: 'signedIn' },
  },
  'it answers getAuthentication': {
    setup: SLOW_CLOCK,
    steps: [...CLOCK_CORRECTED, ['getAuthentication', 0], SETTLED],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  'it answers checkAuthentication': {
    setup: SLOW_CLOCK,
    steps: [...CLOCK_CORRECTED, ['checkAuthentication', 0], SETTLED],
    ends: { status: 'signedIn', checkAuthentication: 'resolved' },
  },
  'it plays': {
    setup: SLOW_CLOCK,
    steps: [...CLOCK_CORRECTED, ['checkAuthorization', 0, 'news'], SETTLED],
    ends: { status: 'signedIn', checkAuthorization: 'resolved' },
  },
  'a pass holds while its last title plays': {
    setup: PHONE,
    steps: [
      ['signIn', 0, 'promopass'],
      refuse('profile', 'temporary_access_resources_limit_exceeded'),
      ['checkAuthorization', 0, 'news'],
      SETTLED,
    ],
    ends: { status: 'signedIn', checkAuthorization: 'resolved' },
  },
  'it also holds when the service cannot say how long it lasts, until a refresh can ask': {
    setup: PHONE,
    steps: [
      ['signIn', 0, 'promopass'],
      refuse('profile', 'invalid_parameter_service_provider'),
      ['checkAuthorization', 0, 'news'],
      SETTLED,
      refuse('profile', 'temporary_access_resources_limit_exceeded'),
      ['refreshProfile', 0],
      SETTLED,
    ],
    ends: { status: 'signedIn', refreshProfile: 'resolved' },
  },

  'a login with a provider that has gone shows the picker': {
    setup: PHONE,
    steps: [LAUNCHED, ['closeProvider', 'cablevue'], ['beginLogin', 0]],
    ends: { status: 'choosingProvider' },
  },
  'a play with a provider that has gone shows the picker': {
    setup: PHONE,
    steps: [...PROVIDER_GONE, ['getAuthorization', 0, 'news'], SETTLED],
    ends: { status: 'choosingProvider', getAuthorization: 'pending' },
  },
  'a guide with a provider that has gone signs out': {
    setup: PHONE,
    steps: [...PROVIDER_GONE, ['preauthorize', 0, 2], SETTLED],
    ends: { status: 'signedOut', checkPreauthorizedResources: 'invalid_integration' },
  },
  'a refresh with a provider that has gone signs out': {
    setup: PHONE,
    steps: [...PROVIDER_GONE, ['refreshProfile', 0], SETTLED],
    ends: { status: 'signedOut', refreshProfile: 'resolved' },
  },
  'a login fails when the provider that the service refuses is still listed': {
    setup: PHONE,
    steps: [refuse('sessions', 'invalid_integration'), ['signIn', 0]],
    ends: { status: 'signedOut', error: 'invalid_integration' },
  },
  'a play fails and the sign-in stays when that provider is still listed': {
    setup: PHONE,
    steps: [...deniedOnce('authorize'), ['getAuthorization', 0, 'news'], SETTLED],
    ends: { status: 'signedIn', getAuthorization: 'invalid_integration' },
  },
  'a guide is answered and the sign-in stays when that provider is still listed': {
    setup: PHONE,
    steps: [...deniedOnce('preauthorize'), ['preauthorize', 0, 2], SETTLED],
    ends: { status: 'signedIn', checkPreauthorizedResources: 'resolved' },
  },
  'a refresh fails and the sign-in stays when that provider is still listed': {
    setup: PHONE,
    steps: [...deniedOnce('profile'), ['refreshProfile', 0], SETTLED],
    ends: { status: 'signedIn', refreshProfile: 'invalid_integration' },
  },
}
