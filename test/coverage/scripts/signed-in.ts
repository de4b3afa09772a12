import { DAY } from '../../simulation/history.ts'
import { delay, ONE_PAGE, PHONE, refuse, SETTLED, TABS } from './setups.ts'

const LOGOUT_OWED = [['signIn', 0], ['fault', { endpoint: 'logout', status: 500, times: 2 }], ['logout', 0], SETTLED]

export const SIGNED_IN = {
  'a viewer who is signed out gets no permit, no guide and no profile': {
    setup: PHONE,
    steps: [['checkAuthorization', 0, 'news'], ['preauthorize', 0, 2], ['refreshProfile', 0], SETTLED],
    ends: {
      checkAuthorization: 'not_authenticated',
      checkPreauthorizedResources: 'not_authenticated',
      refreshProfile: 'resolved',
    },
  },
  'checkAuthorization signs out when the service has dropped the profile': {
    setup: PHONE,
    steps: [['signIn', 0], ['service', 'dropProfiles'], ['checkAuthorization', 0, 'news'], SETTLED],
    ends: { status: 'signedOut', checkAuthorization: 'authenticated_profile_missing' },
  },
  'a guide signs out when the service has dropped the profile': {
    setup: PHONE,
    steps: [['signIn', 0], ['service', 'dropProfiles'], ['preauthorize', 0, 24], SETTLED],
    ends: { status: 'signedOut', checkPreauthorizedResources: 'authenticated_profile_missing' },
  },
  "a permit that comes after another tab's logout is not delivered": {
    setup: TABS,
    steps: [['signIn', 0], delay('authorize', 4000), ['checkAuthorization', 0, 'news'], ['logout', 1], SETTLED],
    ends: { status: 'signedOut', checkAuthorization: 'aborted' },
  },
  "a refusal that comes after another tab's logout starts no login": {
    setup: TABS,
    steps: [
      ['signIn', 0],
      ['service', 'dropProfiles'],
      delay('authorize', 4000),
      ['getAuthorization', 0, 'news'],
      ['logout', 1],
      SETTLED,
    ],
    ends: { status: 'signedOut', getAuthorization: 'aborted' },
  },
  "a permit that is being recorded at another tab's logout is not delivered": {
    setup: ONE_PAGE,
    steps: [
      ['signIn', 0],
      SETTLED,
      ['checkAuthorization', 0, 'news'],
      ['storageStalls', 1000],
      ['until', 0, 'recording'],
      ['logout', 1],
      SETTLED,
    ],
    ends: { status: 'signedOut', checkAuthorization: 'aborted' },
  },
  "a play that is checking its provider at another tab's logout starts no login": {
    setup: TABS,
    steps: [
      ['signIn', 0],
      ['closeProvider', 'cablevue'],
      delay('configuration', 2000),
      ['getAuthorization', 0, 'news'],
      ['until', 0, 'checkingProvider'],
      ['logout', 1],
      SETTLED,
    ],
    ends: { status: 'signedOut', getAuthorization: 'aborted' },
  },
  'a logout answers queries and foreign URLs at once, and setRequestor afterwards': {
    setup: PHONE,
    steps: [
      ['signIn', 0],
      ['logout', 0],
      ['checkAuthentication', 0],
      ['handleExternalURL', 0, 'https://example.tv/other'],
      ['setRequestor', 0],
    ],
    ends: {
      status: 'signingOut',
      checkAuthentication: 'resolved',
      handleExternalURL: 'resolved',
      setRequestor: 'pending',
    },
  },
  'a logout that the service fails on bars a login with its provider': {
    setup: PHONE,
    steps: [...LOGOUT_OWED, ['signIn', 0]],
    ends: { status: 'signedOut', error: 'http_error' },
  },
  'a logout that the service fails on bars no login once the service has dropped the profile': {
    setup: PHONE,
    steps: [...LOGOUT_OWED, ['service', 'dropProfiles'], ['signIn', 0]],
    ends: { status: 'signedIn' },
  },
  'nor once the service calls that profile expired': {
    setup: PHONE,
    steps: [
      ...LOGOUT_OWED,
      ['service', 'dropProfiles'],
      refuse('profile', 'authenticated_profile_expired'),
      ['signIn', 0],
    ],
    ends: { status: 'signedIn' },
  },
  'nor once its sign-in has run out': {
    setup: PHONE,
    steps: [...LOGOUT_OWED, ['wait', 31 * DAY], ['signIn', 0]],
    ends: { status: 'signedIn' },
  },
  'a login waits for the logout that another tab is sending': {
    setup: TABS,
    steps: [['signIn', 0], delay('logout', 4000), ['logout', 1], ['wait', 1000], ['signIn', 0]],
    ends: { status: 'signedIn' },
  },
  'a logout that the service refuses does not bar the next login': {
    setup: PHONE,
    steps: [
      ['signIn', 0],
      refuse('logout', 'invalid_parameter_mvpd'),
      ['logout', 0],
      SETTLED,
      ['signIn', 0, 'skyband'],
    ],
    ends: { status: 'signedIn', logout: 'resolved' },
  },
}
