import { LAUNCHED, PHONE, refuse, SETTLED, TV } from './setups.ts'

export const DEAD_SESSIONS = {
  'a page that was used for a profile which has ended is not opened again': {
    setup: PHONE,
    steps: [
      LAUNCHED,
      ['beginLogin', 0],
      ['finishPage', 0],
      ['service', 'dropProfiles'],
      ['getAuthentication', 0],
      SETTLED,
      ['answerScreen', 0],
      SETTLED,
    ],
    ends: { status: 'signedIn' },
  },
  'a page is opened again when the service cannot say whether it has been used': {
    setup: PHONE,
    steps: [
      LAUNCHED,
      ['beginLogin', 0],
      refuse('session', 'internal_server_error'),
      ['getAuthentication', 0],
      SETTLED,
      ['answerScreen', 0],
      SETTLED,
    ],
    ends: { status: 'signedIn' },
  },
  'a code gives way to another when its registration is revoked': {
    setup: TV,
    steps: [
      LAUNCHED,
      ['beginLogin', 0],
      ['service', 'revokeClients'],
      SETTLED,
      ['activate', 0],
      SETTLED,
      ['checkAuthorization', 0, 'news'],
      SETTLED,
    ],
    ends: { status: 'signedIn', checkAuthorization: 'resolved' },
  },
}
