import { DAY, HOUR } from '../../simulation/history.ts'
import { PROVIDERS } from '../../simulation/steps/faults.ts'
import { answer, APPLE, delay, LAUNCHED, PHONE, refuse, SETTLED, TABS, TV, UNWATCHED_TABS } from './setups.ts'

/** The provider's page has sent the viewer back to the app, or the viewer has pressed Back on it. */
const RETURNED = [
  ['beginLogin', 0],
  ['answerScreen', 0],
]
const WENT_BACK = [
  ['beginLogin', 0],
  ['handleExternalURL', 0],
]
const CHOSEN = [
  ['setSelectedProvider', 0, 'cablevue'],
  ['getAuthentication', 0],
]
/** The app was loaded afresh, and after that the viewer logged in on the page that it had opened. */
const FINISHED_AFTER_RELOAD = [['beginLogin', 0], ['restart', 0], LAUNCHED, ['finishPage', 0]]
/** The phone picks a provider that the list on the TV lacks. */
const PICKED_NEWER = [
  ['delist', 'skyband'],
  ['beginLogin', 0, null, { skipPicker: true }],
  ['delist'],
  ['activate', 0, 'skyband'],
]

export const LOGIN = {
  'getAuthentication answers at once when signed in': {
    setup: PHONE,
    steps: [
      ['signIn', 0],
      ['getAuthentication', 0],
      ['checkAuthentication', 0],
    ],
    ends: { status: 'signedIn', getAuthentication: 'resolved', checkAuthentication: 'resolved' },
  },
  'a provider chosen before the call skips the picker': {
    setup: PHONE,
    steps: [['setSelectedProvider', 0, 'skyband'], ['getAuthentication', 0], SETTLED],
    ends: { status: 'navigating' },
  },
  'a cancel before the call takes that choice back': {
    setup: PHONE,
    steps: [['setSelectedProvider', 0, 'skyband'], ['cancel', 0], ['getAuthentication', 0], SETTLED],
    ends: { status: 'choosingProvider' },
  },
  'a second call joins a login that has only just begun': {
    setup: PHONE,
    steps: [LAUNCHED, ['getAuthentication', 0], ['signIn', 0]],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  'a second call joins a login that waits for its session': {
    setup: PHONE,
    steps: [...CHOSEN, ['until', 0, 'creatingSession'], ['getAuthentication', 0], SETTLED],
    ends: { status: 'navigating', getAuthentication: 'pending' },
  },
  'a cancel ends a login that has only just begun': {
    setup: PHONE,
    steps: [LAUNCHED, ['getAuthentication', 0], ['cancel', 0], SETTLED],
    ends: { status: 'signedOut', getAuthentication: 'provider_not_selected' },
  },
  'a return that comes just after a call finishes the earlier login': {
    setup: PHONE,
    steps: [...FINISHED_AFTER_RELOAD, ['getAuthentication', 0], ['handleExternalURL', 0], SETTLED],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  'a return that comes while the picker shows finishes the earlier login': {
    setup: PHONE,
    steps: [...FINISHED_AFTER_RELOAD, ['getAuthentication', 0], SETTLED, ['handleExternalURL', 0], SETTLED],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  "another provider can be picked while the first one's page is open": {
    setup: PHONE,
    steps: [['beginLogin', 0], ['setSelectedProvider', 0, 'skyband'], SETTLED, ['answerScreen', 0], SETTLED],
    ends: { status: 'signedIn', provider: 'skyband' },
  },
  'a forced login that the service needs no password for keeps the sign-in': {
    setup: PHONE,
    steps: [['signIn', 0], ['getAuthentication', 0, { force: true }], SETTLED],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  'an unknown provider is refused': {
    setup: PHONE,
    steps: [['signIn', 0, 'nobody']],
    ends: { status: 'signedOut', error: 'unknown_provider' },
  },
  'an old list is fetched again for a provider that it lacks': {
    setup: PHONE,
    steps: [['delist', 'skyband'], LAUNCHED, ['delist'], ['wait', HOUR], ['signIn', 0, 'skyband']],
    ends: { status: 'signedIn' },
  },
  'there is no picker when the list is lost and cannot be had': {
    setup: PHONE,
    steps: [
      LAUNCHED,
      ['evictProviders'],
      refuse('configuration', 'internal_server_error'),
      ['getAuthentication', 0],
      SETTLED,
    ],
    ends: { status: 'signedOut', error: 'internal_server_error' },
  },
  'a requestor with no providers shows no picker': {
    setup: PHONE,
    steps: [['delist', ...PROVIDERS], ['getAuthentication', 0], SETTLED],
    ends: { status: 'signedOut', error: 'unknown_provider' },
  },
  'a provider that needs no login and gives no profile signs nobody in': {
    setup: PHONE,
    steps: [answer('profile', { profiles: {} }), ['signIn', 0, 'temppass']],
    ends: { status: 'signedOut', error: 'authentication_incomplete' },
  },

  "the login ends when the provider's page outlasts the code": {
    setup: PHONE,
    steps: [
      ['beginLogin', 0],
      ['wait', HOUR],
    ],
    ends: { status: 'signedOut', error: 'code_expired' },
  },
  "a call after a sleep on the provider's page gets a new session": {
    setup: PHONE,
    steps: [['beginLogin', 0], ['sleep', HOUR], ['getAuthentication', 0], SETTLED, ['answerScreen', 0], SETTLED],
    ends: { status: 'signedIn' },
  },
  'a call after a sleep on the code gets a new code': {
    setup: TV,
    steps: [['beginLogin', 0], ['sleep', HOUR], ['getAuthentication', 0], SETTLED, ['answerScreen', 0], SETTLED],
    ends: { status: 'signedIn' },
  },
  'a poll after a sleep finds the code expired': {
    setup: TV,
    steps: [['beginLogin', 0], ['sleep', HOUR], SETTLED],
    ends: { status: 'signedOut', error: 'code_expired' },
  },
  'a code that the service has ended stops the polls': {
    setup: TV,
    steps: [['beginLogin', 0], ['service', 'expireCodes'], SETTLED],
    ends: { status: 'signedOut', error: 'invalid_authentication_session' },
  },

  'the same URL and another call join the first check': {
    setup: PHONE,
    steps: [...RETURNED, ['handleExternalURL', 0], ['getAuthentication', 0], SETTLED],
    ends: { status: 'signedIn', handleExternalURL: 'resolved', getAuthentication: 'resolved' },
  },
  "a call after Back opens the provider's page again": {
    setup: PHONE,
    steps: [...WENT_BACK, ['until', 0, 'waiting'], ['getAuthentication', 0]],
    ends: { status: 'navigating' },
  },
  'a call after Back and a sleep gets a new session': {
    setup: PHONE,
    steps: [
      ...WENT_BACK,
      ['until', 0, 'waiting'],
      ['sleep', HOUR],
      ['getAuthentication', 0],
      SETTLED,
      ['answerScreen', 0],
      SETTLED,
    ],
    ends: { status: 'signedIn' },
  },
  'a session that the service has ended stops the checks': {
    setup: PHONE,
    steps: [
      ['beginLogin', 0],
      ['service', 'expireCodes'],
      ['handleExternalURL', 0],
      ['wait', 1000],
    ],
    ends: { status: 'signedOut', error: 'invalid_authentication_session' },
  },
  'a poll that the service refuses ends the login': {
    setup: TV,
    steps: [['beginLogin', 0], refuse('profileForCode', 'invalid_parameter_service_provider'), SETTLED],
    ends: { status: 'signedOut', error: 'invalid_parameter_service_provider' },
  },

  'while the sign-in is being stored, it is too late to cancel or to choose again': {
    setup: PHONE,
    steps: [
      ...RETURNED,
      ['until', 0, 'savingProfile'],
      ['cancel', 0],
      ['setSelectedProvider', 0, 'skyband'],
      ['handleExternalURL', 0],
      SETTLED,
    ],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  'a profile that expires while it is being stored signs nobody in': {
    setup: PHONE,
    steps: [...RETURNED, ['until', 0, 'savingProfile'], ['sleep', 31 * DAY], SETTLED],
    ends: { status: 'signedOut', error: 'authentication_incomplete' },
  },
  'the TV fetches the list again when the phone picks from a newer one': {
    setup: TV,
    steps: [...PICKED_NEWER, SETTLED],
    ends: { status: 'signedIn' },
  },
  'the login fails when the new list lacks that provider too': {
    setup: TV,
    steps: [...PICKED_NEWER, answer('configuration', { requestor: { mvpds: [{ id: 'fiberline' }] } }), SETTLED],
    ends: { status: 'signedOut', error: 'unknown_provider' },
  },
  'the login fails when the new list cannot be had': {
    setup: TV,
    steps: [...PICKED_NEWER, refuse('configuration', 'internal_server_error'), SETTLED],
    ends: { status: 'signedOut', error: 'internal_server_error' },
  },

  "another tab's login ends this one's": {
    setup: TABS,
    steps: [['getAuthentication', 0], ['signIn', 1], SETTLED],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  "a login finds another tab's sign-in that it had not heard of": {
    setup: UNWATCHED_TABS,
    steps: [LAUNCHED, ['signIn', 1], ['getAuthentication', 0], SETTLED],
    ends: { status: 'signedIn', getAuthentication: 'resolved' },
  },
  "another tab's logout ends the login": {
    setup: TABS,
    steps: [['beginLogin', 0], ['logout', 1], SETTLED],
    ends: { status: 'signedOut', getAuthentication: 'aborted' },
  },
  'a logout that the tab had not heard of beats the profile that comes after it': {
    setup: UNWATCHED_TABS,
    steps: [delay('profileForCode', 4000), ...RETURNED, ['logout', 1], SETTLED],
    ends: { status: 'signedOut', getAuthentication: 'aborted' },
  },

  "the picker follows when Apple's framework fails": {
    setup: APPLE,
    steps: [['apple', 'broken'], ['getAuthentication', 0], SETTLED],
    ends: { status: 'choosingProvider' },
  },
  "the provider's page follows when Apple gives no SAML response": {
    setup: APPLE,
    steps: [['apple', 'givesNoSaml'], ['getAuthentication', 0], SETTLED],
    ends: { status: 'navigating' },
  },
  "the provider's page follows when the service refuses Apple's response": {
    setup: APPLE,
    steps: [refuse('partnerProfile', 'invalid_parameter_saml_response'), ['getAuthentication', 0], SETTLED],
    ends: { status: 'navigating' },
  },
}
