import { LAUNCHED, PHONE, refuse, SETTLED, SISTER_APPS, UPGRADED, WITH_DEVICE_ID, WITH_IDENTITY } from './setups.ts'

export const LAUNCH = {
  'a call before setRequestor is refused': {
    setup: PHONE,
    steps: [
      ['recreate', 0],
      ['checkAuthentication', 0],
    ],
    ends: { status: 'idle', checkAuthentication: 'requestor_not_set' },
  },
  'setRequestor joins the one that is running, at launch and later': {
    setup: PHONE,
    steps: [['setRequestor', 0], LAUNCHED, ['setRequestor', 0], ['setRequestor', 0], SETTLED],
    ends: { status: 'signedOut', setRequestor: 'resolved' },
  },
  'another requestor aborts the calls of the first': {
    setup: PHONE,
    steps: [['beginLogin', 0], ['setRequestor', 0, 'SISTER'], SETTLED],
    ends: { status: 'signedOut', getAuthentication: 'aborted' },
  },
  'a launch fails when the platform gives no device id': {
    setup: WITH_DEVICE_ID,
    steps: [['deviceId', null], ['restart', 0], SETTLED],
    ends: { status: 'failed', error: 'invalid_argument' },
  },
  "another device's sign-in is removed": {
    setup: WITH_DEVICE_ID,
    steps: [['signIn', 0], ['deviceId', 'another device'], ['restart', 0], SETTLED],
    ends: { status: 'signedOut', heard: 'SEC412' },
  },
  'a damaged record leaves the sign-in beside it': {
    setup: PHONE,
    steps: [['signIn', 0], ['damageStorage'], ['restart', 0], SETTLED],
    ends: { status: 'signedIn', heard: 'LS011' },
  },
  "an older SDK's token saves the viewer the picker": {
    setup: UPGRADED,
    steps: [['getAuthentication', 0], SETTLED],
    ends: { status: 'navigating' },
  },
  "a sister app's login signs the viewer in passively": {
    setup: SISTER_APPS,
    steps: [['signIn', 1], ['restart', 0], SETTLED],
    ends: { status: 'signedIn', heard: 'N001' },
  },
  'a passive sign-in that fails does not fail the launch': {
    setup: WITH_IDENTITY,
    steps: [refuse('profiles', 'internal_server_error'), SETTLED],
    ends: { status: 'signedOut', setRequestor: 'resolved' },
  },
  'a passive sign-in that hangs is given up': {
    setup: WITH_IDENTITY,
    steps: [
      ['fault', { endpoint: 'profiles', hang: true, times: 4 }],
      ['wait', 16_000],
    ],
    ends: { status: 'signedOut', setRequestor: 'resolved' },
  },
  'there is no passive sign-in while the service has not heard of a logout': {
    setup: WITH_IDENTITY,
    steps: [
      ['signIn', 0],
      ['fault', { endpoint: 'logout', status: 500, times: 2 }],
      ['logout', 0],
      SETTLED,
      ['restart', 0],
      SETTLED,
    ],
    ends: { status: 'signedOut' },
  },
}
