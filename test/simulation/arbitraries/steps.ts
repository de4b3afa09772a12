import fc from 'fast-check'
import { DAY, HOUR, MINUTE, SECOND } from '../history.ts'
import { MISUSES } from '../steps/calls.ts'
import { PROVIDERS } from '../steps/faults.ts'
import { APPLE_STATES } from '../world/apple.ts'
import { appStep, merged, mostly, pick, step, weighted } from './choices.ts'

export const provider = weighted(
  [5, fc.constant('cablevue')],
  [4, pick(...PROVIDERS, 'temppass', 'promopass', 'nobody')],
)
export const resource = mostly('news', 'movies', 'kids', 'premium')
export const loginOptions = mostly({}, { force: true }, { skipPicker: true })

export const BAD_ANSWERS = [
  { status: 503, body: '<html>Down</html>' },
  { status: 429, body: '<html>Too Many Requests</html>' },
  { drop: 'request' },
  { drop: 'response' },
  { hang: true },
  { truncate: true },
  ...[500, 400, 401, 403, 418].map((status) => ({ status, body: '<html>No</html>' })),
  ...['<html>Hotel Wi-Fi</html>', '', 'null', '[]', '{}'].map((body) => ({ status: 200, body })),
  { status: 200, body: { profiles: null, decisions: [], logouts: [], requestor: {} } },
  { status: 200, body: { profiles: { cablevue: {} }, decisions: [{ resource: 'news', authorized: 'yes' }] } },
  { status: 200, body: { actionName: 'authenticate', code: 'AAAAAAA', url: 'javascript:0', notAfter: '1' } },
  { error: 'internal_server_error' },
  { error: 'network_connection_timeout' },
  { error: 'invalid_authentication_session' },
  { error: 'authenticated_profile_invalidated' },
]
const ENDPOINTS = [
  ...['authorize', 'profileForCode', 'sessions', 'logout', 'token', 'configuration', 'register', 'preauthorize'],
  ...['profile', 'profiles', 'partnerSession', 'partnerProfile', 'session', 'resumeSession'],
]
const aim = fc.record(
  { endpoint: pick(...ENDPOINTS), times: pick(2, 4, 9) },
  { requiredKeys: [], noNullPrototype: true },
)
const fault = weighted(
  [5, merged(pick(...BAD_ANSWERS), aim, mostly({}, { delayMs: 2 * SECOND }))],
  // One late answer among prompt ones is what reorders them.
  [3, merged(pick({ delayMs: 500 }, { delayMs: 4 * SECOND }, { delayMs: 14 * SECOND }, { delayMs: 20 * SECOND }), aim)],
  [
    1,
    pick('authorization_denied_by_mvpd', 'network_received_error', 'authenticated_profile_expired').map((error) => ({
      error,
      inDecision: true,
    })),
  ],
)

export const call = weighted(
  [2, appStep('checkAuthentication')],
  [5, appStep('getAuthentication', loginOptions)],
  [3, appStep('setSelectedProvider', provider)],
  [3, appStep('cancel')],
  [3, appStep('handleExternalURL', mostly(null, 'https://example.tv/other'))],
  [5, appStep('getAuthorization', resource)],
  [4, appStep('checkAuthorization', resource)],
  [2, appStep('openTitle', mostly('getAuthorization', 'checkAuthorization'))],
  [2, appStep('leaveTitle')],
  [1, appStep('resumeAuthorization')],
  [3, appStep('preauthorize', pick(2, 0, 8, 24), mostly({}, { cache: false }))],
  [1, appStep('getMetadata', pick('TTL_AUTHN', 'TTL_AUTHZ', 'DEVICEID', 'zip', 'userID'))],
  [1, appStep('getSelectedProvider')],
  [2, appStep('refreshProfile')],
  [5, appStep('logout')],
  [3, appStep('setRequestor', mostly(null, 'EXAMPLE', 'SISTER', 'OTHER', 'NOBODY'))],
  [3, appStep('restart')],
  [2, appStep('crash')],
  [1, fc.oneof(appStep('stop'), appStep('recreate'))],
  [6, appStep('answerScreen', provider)],
)
const viewer = weighted(
  [6, appStep('signIn', provider, loginOptions)],
  [5, appStep('beginLogin', provider, loginOptions)],
  [2, appStep('finishPage')],
  [2, appStep('activate', provider)],
  [1, appStep('phoneTypes', mostly(null, '???'))],
  [1, appStep('phoneGoesOn', fc.option(provider))],
)
const time = weighted(
  [5, step('tick', pick(1, 2, 3, 5, 8))],
  [5, step('wait', pick(SECOND, 100, 3 * SECOND, 10 * SECOND, 31 * SECOND))],
  [1, step('wait', pick(3 * MINUTE, 11 * MINUTE, 7 * HOUR))],
  [1, step('sleep', pick(MINUTE, 11 * MINUTE, 7 * HOUR, 31 * DAY))],
  [1, step('setClock', pick(0, HOUR, -HOUR, 12 * HOUR, -12 * HOUR, 40 * DAY))],
)
export const serviceChange = pick(
  'expireAccessTokens',
  'dropProfiles',
  'expireCodes',
  'revokeClients',
  'resetTempPasses',
)
/** The last is past the time-out, so the request arrives after its own retry. */
export const lateness = pick(500, 4 * SECOND, 14 * SECOND, 20 * SECOND)
const trouble = weighted(
  [9, step('fault', fault)],
  [1, step('lateRequest', lateness, fc.option(pick(...ENDPOINTS)))],
  [2, step('offline', mostly(true, false))],
  [1, step('latency', pick(0, 300, 4 * SECOND))],
  [2, step('storageFails', pick('write', 'read'), pick(1, 3, 1000))],
  [1, step('storageStalls', pick(5 * SECOND, 20 * SECOND, 2 * MINUTE))],
  [1, step('damageStorage')],
  [3, step('service', serviceChange)],
  [1, step('degrade', pick(null, 'AuthNAll', 'AuthZAll', 'AuthZNone'))],
  [1, step('delist', pick(null, 'cablevue', 'skyband', 'temppass'))],
  [1, step('deviceId', pick(null, 'another device'))],
  [1, step('apple', pick(...APPLE_STATES))],
  [2, step('recover')],
)
export const anyStep = weighted(
  [8, call],
  [4, viewer],
  [5, time],
  [4, trouble],
  [1, appStep('misuse', fc.nat(MISUSES.length - 1))],
  [2, step('race', call, fc.nat(60), call)],
)
