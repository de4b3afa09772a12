import { answer, refuse, TV } from './setups.ts'

const CODE_SHOWN = ['beginLogin', 0, null, { skipPicker: true }]

export const ACTIVATION = {
  'text that is no code is refused': {
    setup: TV,
    steps: [['phoneTypes', 0, '???']],
    ends: { phone: 'enteringCode', phoneError: 'invalid_argument' },
  },
  'the viewer can go back from the picker': {
    setup: TV,
    steps: [CODE_SHOWN, ['phoneTypes', 0], ['phoneGoesOn', 0, null]],
    ends: { phone: 'enteringCode', phoneError: undefined },
  },
  'an unknown provider is refused': {
    setup: TV,
    steps: [CODE_SHOWN, ['phoneTypes', 0], ['phoneGoesOn', 0, 'nobody']],
    ends: { phone: 'enteringCode', phoneError: 'unknown_provider' },
  },
  'a session that has a provider and lacks something else is completed with no picker': {
    setup: TV,
    steps: [
      CODE_SHOWN,
      answer('session', { existingParameters: { mvpd: 'cablevue' }, missingParameters: ['domain'] }),
      ['phoneTypes', 0],
    ],
    ends: { phone: 'navigating' },
  },
  'the page says so when it has no device id': {
    setup: { ...TV, deviceId: 'this device' },
    steps: [CODE_SHOWN, ['deviceId', null], ['phoneTypes', 0]],
    ends: { phone: 'enteringCode', phoneError: 'invalid_argument' },
  },
  'the page says so when the providers cannot be had': {
    setup: TV,
    steps: [CODE_SHOWN, refuse('configuration', 'internal_server_error'), ['phoneTypes', 0]],
    ends: { phone: 'enteringCode', phoneError: 'internal_server_error' },
  },
  'the page says so when the code ends during the choice': {
    setup: TV,
    steps: [CODE_SHOWN, ['phoneTypes', 0], ['service', 'expireCodes'], ['phoneGoesOn', 0]],
    ends: { phone: 'enteringCode', phoneError: 'invalid_authentication_session' },
  },
}
