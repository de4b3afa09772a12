import { expect } from 'vitest'

const SANDBOX = 'https://sandbox.invalid'
const TIME_UP = 'temporary_access_duration_limit_exceeded'
const TITLES_USED = 'temporary_access_resources_limit_exceeded'
const MISCONFIGURED = 'invalid_configuration_temporary_access'
const NO_IDENTITY = 'invalid_header_identity_for_temporary_access'
const BLOCKED = 'authorization_denied_by_degradation_rule'

const signedIn = (providerId, type, expiresAt = undefined, more = {}) => ({
  status: 'signedIn',
  profile: { providerId, type, ...(expiresAt && { expiresAt }), ...more },
})
const refused = (code, action, status = 'signedOut') => ({ error: { code, action }, status })
const plays = (mediaToken, expiresAt, source, reported = []) => ({
  value: { resource: 'REF30', mediaToken, expiresAt, source },
  reported,
})
const passEnded = (code) => ({ ...refused(code, 'authentication'), reported: expect.arrayContaining(['N111']) })
const loggedOut = (...opened) => ({ status: 'signedOut', opened, reported: expect.not.arrayContaining(['VSA203']) })
const providerPage = (id) =>
  expect.stringContaining(`${SANDBOX}/adobe-services/logout?requestor_id=REF30&mso_id=${id}&`)
const loginPage = (code) => ({ status: 'navigating', url: `${SANDBOX}/api/v2/authenticate/REF30/${code}` })
const showsCode = (url) => ({ status: 'awaitingSecondScreen', code: '8ER640M', expiresAt: 1733737089035, url })
const guide = (...errors) => ({
  value: errors.map((code) => (code ? { authorized: false, error: { code } } : { authorized: true })),
})
const provider = (id, isTempPass = false) => ({ id, isTempPass, logoUrl: expect.stringMatching(/^https:/) })

const ZIP = { attributes: { zip: { value: 'BASE64_value_zip', state: 'enc' } } }
const BASIC_PASS = signedIn('TempPass_TEST40', 'temporary', 1697718710206)
const PROMOTIONAL_PASS = signedIn('flexibleTempPass', 'temporary', 1697720588524, { remainingResources: 1 })
const DEGRADED = signedIn('DegradedMvpd', 'degraded', 1697719102666)
const DEGRADED_PLAY = plays('PHNpZ25hdHVyZUluZm8+...', 1697543918183, 'degradation', ['Z010'])

/**
 * What the app must see for each of Adobe's samples: by the sandbox's name for the endpoint, with a pattern for its
 * request, and then in the order of Adobe's page. `flows` are the flows to replay in, if not the redirect flow alone.
 */
export const RESULTS = {
  register: {
    request: /^POST \/o\/client\/register$/,
    samples: {
      credentials: { sentNext: 'client_id=s6BhdRkqt3&client_secret=t7AkePiru4&grant_type=client_credentials' },
      'a refusal': { error: { code: 'invalid_request', status: 400 }, sentNext: undefined },
    },
  },
  token: {
    request: /^POST \/o\/client\/token$/,
    samples: {
      'an access token': { sentNext: 'Bearer 2YotnFZFEjr1zCsicMWpAA' },
      'a refusal': { error: { code: 'invalid_request', status: 400 }, sentNext: undefined },
    },
  },
  configuration: {
    request: /^GET .*\/configuration$/,
    samples: {
      'eight providers': {
        value: [
          provider('AdobePass_SMI'),
          provider('TempPass_TEST40', true),
          provider('TempPass_TEST44', true),
          provider('AdobeShibboleth'),
          { ...provider('ATTOTT'), displayName: 'DIRECTV STREAM' },
          provider('ElasticSSO'),
          provider('TempPass', true),
          provider('Comcast_SSO_Perf'),
        ],
      },
    },
  },
  sessions: {
    request: /^POST .*\/sessions$/,
    flows: ['redirect', 'second-screen'],
    samples: {
      'a login page': { redirect: loginPage('8ER640M'), 'second-screen': showsCode(loginPage('8ER640M').url) },
      // The redirect flow sends each parameter and has no phone to supply one.
      'missing parameters': {
        redirect: refused('invalid_response', 'none'),
        'second-screen': showsCode(undefined),
      },
      // The profile that follows these three is the sandbox's.
      'a viewer who is signed in': signedIn('Cablevision', 'degraded'),
      'a pass': signedIn('TempPass_TEST40', 'temporary'),
      degradation: signedIn('Cablevision', 'degraded'),
    },
  },
  session: {
    request: /^GET .*\/sessions\/\w+$/,
    samples: {
      'a complete session': loginPage('8BLW4RW'),
      'no provider yet': { status: 'choosingProvider' },
    },
  },
  resumeSession: {
    request: /^POST .*\/sessions\/\w+$/,
    samples: {
      'a login page': loginPage('8ER640M'),
      // The phone has sent each parameter, so asking again cannot help.
      'missing parameters': refused('invalid_response', 'none', 'enteringCode'),
      'a viewer who is signed in': { status: 'activated' },
      'a pass': { status: 'activated' },
      degradation: { status: 'activated' },
    },
  },
  profileForCode: {
    request: /^GET .*\/profiles\/code\/\w+$/,
    flows: ['redirect', 'second-screen'],
    samples: {
      'a login': signedIn('Cablevision', 'regular', 1783685280000, ZIP),
      'a basic pass': BASIC_PASS,
      'a basic pass out of time': passEnded(TIME_UP),
      'a misconfigured basic pass': refused(MISCONFIGURED, 'configuration'),
      'a promotional pass': PROMOTIONAL_PASS,
      'a promotional pass out of time': passEnded(TIME_UP),
      'a promotional pass out of titles': passEnded(TITLES_USED),
      'a misconfigured promotional pass': refused(MISCONFIGURED, 'configuration'),
      'a promotional pass with no identity': refused(NO_IDENTITY, 'none'),
      degradation: DEGRADED,
    },
  },
  profile: {
    request: /^GET .*\/profiles\/\w+$/,
    samples: {
      'a login': signedIn('Spectrum', 'regular', 1783685280000, ZIP),
      'a service token': signedIn('AdobeShibboleth', 'serviceTokenSSO', 1748105173000),
      'a platform identity': signedIn('AdobePass_SMI', 'platformSSO', 1724345252000),
      'a basic pass': BASIC_PASS,
      'a basic pass out of time': passEnded(TIME_UP),
      'a misconfigured basic pass': refused(MISCONFIGURED, 'configuration'),
      'a promotional pass': PROMOTIONAL_PASS,
      'a promotional pass out of time, with no action': { ...passEnded(TIME_UP), ...refused(TIME_UP, 'none') },
      'a promotional pass out of titles': passEnded(TITLES_USED),
      'a misconfigured promotional pass, with no action': refused(MISCONFIGURED, 'none'),
      'a promotional pass with no identity': refused(NO_IDENTITY, 'none'),
      degradation: DEGRADED,
    },
  },
  // Each sample has two profiles, and the one that lasts longer wins.
  profiles: {
    request: /^GET .*\/profiles$/,
    samples: {
      'two logins': signedIn('Spectrum', 'regular', 1783685284670),
      'a service token and a login': signedIn('Spectrum', 'regular', 1783685280000),
      'a platform identity and a login': signedIn('Cablevision', 'regular', 1783685280000),
    },
  },
  authorize: {
    request: /^POST .*\/decisions\/authorize\/\w+$/,
    samples: {
      'a permit': plays('PHNpZ25hdHVyZUluZm8...', 1697094802367, 'mvpd'),
      'a denial': {
        error: {
          code: 'authorization_denied_by_mvpd',
          status: 403,
          details: expect.stringContaining('"Live"'),
          helpUrl: expect.stringMatching(/^https:/),
          trace: '12f6fef9-d2e0-422b-a9d7-60d799abe353',
        },
        status: 'signedIn',
        reported: ['Z100'],
      },
      AuthNAll: DEGRADED_PLAY,
      AuthZAll: DEGRADED_PLAY,
      AuthZNone: { ...refused(BLOCKED, 'none', 'signedIn'), reported: ['Z169'] },
      'a basic pass': plays('PHNpZ25hdHVyZUluZm8...', 1697094802367, 'temppass', ['Z011']),
      'a basic pass out of time': passEnded(TIME_UP),
      'a misconfigured basic pass': refused(MISCONFIGURED, 'configuration', 'signedIn'),
      'a promotional pass': plays('PHNpZ25hdHVyZUluZm8+...', 1697543918183, 'temppass', ['Z011']),
      'a promotional pass out of time': passEnded(TIME_UP),
      'a promotional pass out of titles': passEnded(TITLES_USED),
      'a misconfigured promotional pass': refused(MISCONFIGURED, 'configuration', 'signedIn'),
      'a promotional pass with no identity': refused(NO_IDENTITY, 'none', 'signedIn'),
    },
  },
  preauthorize: {
    request: /^POST .*\/decisions\/preauthorize\/\w+$/,
    samples: {
      'two permits, one with a stray space, and a denial': guide(null, null, 'preauthorization_denied_by_mvpd'),
      AuthNAll: guide(null, null),
      AuthZAll: guide(null, null),
      AuthZNone: guide(BLOCKED, BLOCKED),
    },
  },
  logout: {
    request: /^GET .*\/logout\/\w+$/,
    samples: {
      'an absolute URL': loggedOut(expect.stringMatching(/^https:\/\/sp\.auth\.adobe\.com\/adobe-services\/logout\?/)),
      'no logout page': loggedOut(),
      'a service token': loggedOut(providerPage('Spectrum')),
      'a platform identity': loggedOut(providerPage('Comcast_SSO')),
      Apple: { ...loggedOut(), reported: expect.arrayContaining(['VSA203']) },
      'degradation, filed under another provider': loggedOut(),
      'a pass': loggedOut(),
    },
  },
  partnerSession: {
    request: /^POST .*\/sessions\/sso\/Apple$/,
    samples: {
      'a SAML request': {
        challenges: [{ request: expect.stringMatching(/^PD94bWwg/), attributeNames: ['uid', 'NameID', 'uniqueId'] }],
      },
      degradation: signedIn('DegradedMvpd', 'degraded'),
      'a fallback for a bad status': loginPage('OKTWW2W'),
      'a fallback for the configuration': loginPage('OKTWW2W'),
      'a fallback for missing parameters, which starts an ordinary session': {
        status: 'navigating',
        provider: { id: 'Cablevision' },
        url: expect.stringMatching(/\/authenticate\/REF30\/(?!SB7ZRIO)/),
      },
    },
  },
  partnerProfile: {
    request: /^POST .*\/profiles\/sso\/Apple$/,
    samples: {
      'a sign-in at Apple': signedIn('Cablevision', 'appleSSO', 1783685280000, ZIP),
      degradation: signedIn('DegradedMvpd', 'degraded', 1706696062704),
    },
  },
}
