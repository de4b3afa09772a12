import assert from 'node:assert/strict'
import { createActivation, memoryStorage } from 'tve-enabler'
import { createVirtualClock } from 'tve-enabler/sandbox'
import { createJourney } from 'tve-enabler/testing'

const OUTAGES = ['network_error', 'timeout', 'http_error']

/** An app with no screen: the real client, and all that its promises and delegate said since the last action. */
function launch(start, changes, create, resumes) {
  const { options, requestorId, url } = start
  const app = { requestorId, results: [], errors: [], reported: [], heard: {} }
  const note = (name) => [name, (...values) => void (app.heard[name] = values)]
  const callbacks = ['displayProviderDialog', 'navigateToUrl', 'setToken', 'tokenRequestFailed']
  function status(report) {
    app.heard[report.errorId] = report
    if (report.error) app.reported.push(report.error)
  }
  const delegate = { ...Object.fromEntries(callbacks.map(note)), status }
  app.tv = (create ?? start.createClient)({ ...options, delegate, ...changes }, start)
  app.follow = (promise) =>
    void promise?.then(
      (result) => app.results.push(result),
      (error) => app.errors.push(error),
    )
  app.follow(app.tv.setRequestor(requestorId))
  if (url) app.follow(app.tv.handleExternalURL(url))
  if (resumes) app.follow(app.tv.resumeAuthorization())
  return app
}

const call = (method) => (scene) => {
  Object.assign(scene.app, { results: [], errors: [], reported: [] })
  scene.app.follow(method(scene.app.tv, scene))
}

const shown = ({ app }) => app.tv.getSnapshot()

/** The delegate hears of each failure. The snapshot holds that of a login, and no promise rejects with another. */
function assertFailed(scene, ...codes) {
  const { reported, errors } = scene.app
  const snapshot = shown(scene)
  const isOfPlay = snapshot.status === 'signedIn' && ['denied', 'unreachable'].includes(scene.outcome)
  for (const error of [reported.at(-1), ...errors, ...(isOfPlay ? [] : [snapshot.error])]) {
    assert.ok(codes.includes(error?.code), `Expected ${codes.join(' or ')}, and found ${error?.code}.`)
  }
}

const see = {
  unavailable: (scene) => assertFailed(scene, ...OUTAGES),
  signedOut: (scene) => assert.equal(shown(scene).status, 'signedOut'),
  picker(scene) {
    assert.deepEqual(scene.app.heard.displayProviderDialog, [shown(scene).providers])
    return shown(scene).providers.some(({ id }) => id === scene.provider.id)
  },
  providerLogin(scene) {
    assert.equal(shown(scene).url, scene.url)
    assert.deepEqual(scene.app.heard.navigateToUrl, [scene.url, { purpose: 'login', useSVC: false }])
  },
  code(scene) {
    assert.equal(shown(scene).code, scene.code)
    assert.equal(scene.app.heard.REGCODE.registrationCode, scene.code)
    assert.equal(scene.app.heard.navigateToUrl, undefined)
  },
  signedIn: (scene) => assert.equal(shown(scene).provider.id, scene.provider.id),
  providerLogout: ({ app, url }) =>
    assert.deepEqual(app.heard.navigateToUrl, [url, { purpose: 'logout', useSVC: false }]),

  playing({ app, mediaToken, resource }) {
    assert.deepEqual(app.heard.setToken, [mediaToken, resource])
    return app.results.some((result) => result?.mediaToken === mediaToken)
  },
  denied(scene) {
    assert.equal(scene.app.heard.tokenRequestFailed[0], scene.resource)
    assert.equal(scene.app.errors.length, 1)
    assertFailed(scene, 'authorization_denied_by_mvpd', 'authorization_denied_by_degradation_rule')
  },
  unreachable: (scene) => assertFailed(scene, ...OUTAGES, 'authentication_incomplete'),
  loginFailed: (scene) => assertFailed(scene, 'authentication_incomplete'),
  codeExpired: (scene) => assertFailed(scene, 'code_expired', 'invalid_authentication_session'),
  passEnded: (scene) =>
    assertFailed(scene, 'temporary_access_duration_limit_exceeded', 'temporary_access_resources_limit_exceeded'),
  guide({ app, channels }) {
    const padlocks = app.results.at(-1).map(({ resource, authorized }) => ({ resource, locked: !authorized }))
    assert.deepEqual(padlocks, channels)
  },
  appleHint: ({ app }) => 'VSA203' in app.heard,
  codeRejected: ({ phone }) => assert.equal(phone.getSnapshot().error.code, 'invalid_authentication_session'),
  phonePicker: ({ phone, provider }) => phone.getSnapshot().providers.some(({ id }) => id === provider.id),
  phoneLogin: ({ phone, url }) => assert.deepEqual(phone.getSnapshot(), { status: 'navigating', url }),
  phoneDone: ({ phone }) => assert.equal(phone.getSnapshot().status, 'activated'),
}

/**
 * Drives the real client through each action that the kit knows. With `webView: false` the provider's pages replace
 * the app, and with `activation` the phone is a real activation page. `options` are laid over those that the kit
 * gives the client, and `create(options, launch)` makes it in the kit's place. With `resumes`, each start calls `resumeAuthorization`.
 */
export const headlessDriver = ({
  webView = true,
  activation = false,
  resumes = false,
  options = {},
  create = undefined,
} = {}) => ({
  launch: (start) => launch(start, options, create, resumes),
  close: ({ app }) => app.tv.stop(),
  launchPhone: ({ options }) => createActivation(options),
  closePhone: ({ phone }) => phone.stop(),
  do: {
    signIn: call((tv) => tv.getAuthentication()),
    signInAgain: ({ app }) => app.follow(app.tv.getAuthentication({ force: true })),
    signInOnPhone: call((tv) => tv.getAuthentication({ skipPicker: true })),
    upgrade: call((tv) => tv.getAuthentication({ force: true })),
    changeProvider: call((tv) => {
      tv.setSelectedProvider(null)
      return tv.getAuthentication({ force: true })
    }),
    play: call((tv, { resource }) => tv.getAuthorization(resource)),
    pickProvider: call((tv, { provider }) => tv.setSelectedProvider(provider.id)),
    cancel: call((tv) => tv.setSelectedProvider(null)),
    signOut: call((tv) => tv.logout()),
    retry: call((tv, { app }) => tv.setRequestor(app.requestorId)),
    foreground: call((tv, { app }) => tv.setRequestor(app.requestorId)),
    refreshProfile: call((tv) => tv.refreshProfile()),
    openGuide: call((tv, { channels }) => tv.checkPreauthorizedResources(channels.map(({ resource }) => resource))),
    comeBack: webView ? call((tv, { url }) => tv.handleExternalURL(url)) : undefined,
    typeCode: activation ? ({ phone, code }) => phone.submitCode(code) : undefined,
    pickOnPhone: ({ phone, provider }) => phone.setSelectedProvider(provider.id),
  },
  see,
})

/** An app that shares only JSON with the kit, and reaches the sandbox by `fetch`, as one in another process does. */
export function remoteDriver() {
  const driver = headlessDriver()
  let device
  return {
    ...driver,
    launch({ options, ...start }) {
      if (start.isFirst) device = { storage: memoryStorage(), clock: createVirtualClock(start.now) }
      const site = { ...(options.baseUrl && { domainName: 'example.tv' }), redirectUrl: 'https://example.tv/' }
      return driver.launch({ ...start, options: { ...JSON.parse(JSON.stringify(options)), ...site, ...device } })
    },
    advance: ({ ms }) => device.clock.advance(ms),
  }
}

/** Kinds of app that between them have each part of the journey, in both flows. */
export const APPS = {
  'a web page': { webView: false },
  'a web page that resumes its plays': { webView: false, parts: ['resumeAuthorization'] },
  'a phone app with a pass': { parts: ['tempPass'] },
  "a phone app with Apple's single sign-on": { parts: ['appleSso'] },
  'a phone app under degradation': { parts: ['degradation'] },
  'a TV with a promotional pass': { flow: 'second-screen', parts: ['promotionalPass', 'resumeAuthorization'] },
  'a TV with an activation page': { flow: 'second-screen', activation: true, parts: ['degradation'] },
}

/** Kinds of app that meet a service in trouble, a second provider and another tab. */
export const WORLDLY_APPS = {
  'a phone app in a troubled world': { parts: ['trouble', 'secondProvider', 'otherTabs'] },
}

/** The journey of one of `APPS`. Any option of `createJourney`, such as `inspect`, may be added. */
export function headlessJourney({ webView, activation, options, create, ...journeyOptions } = {}) {
  const resumes = journeyOptions.parts?.includes('resumeAuthorization')
  return createJourney({ driver: headlessDriver({ webView, activation, resumes, options, create }), ...journeyOptions })
}
