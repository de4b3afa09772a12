import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { startApp } from './app.js'

const NO_ANSWER = { error: { code: 'network_error' } }

/** The platform around the app: its network, its timer and its screen. */
function launch({ options: { gatewayUrl, http, clock, storage, ...fields }, requestorId, url }) {
  const app = { isClosed: false }
  const request = async (path, body, headers = {}) =>
    JSON.parse(
      (await http({ method: 'POST', url: `${gatewayUrl}/v1/${path}`, headers, body: JSON.stringify(body) })).body,
    )

  async function post(route, body) {
    if (!storage.getItem('secret')) storage.setItem('secret', (await request('devices', {})).secret)
    const { flow, redirectUrl, tempPassIdentity } = fields
    const headers = { Authorization: `Bearer ${storage.getItem('secret')}` }
    return request(`requestors/${requestorId}/${route}`, { flow, redirectUrl, tempPassIdentity, ...body }, headers)
  }

  const buttons = startApp({
    returnUrl: url,
    post: (route, body) => post(route, body).catch(() => NO_ANSWER),
    wait: (ms) => new Promise((resolve) => clock.setTimeout(() => app.isClosed || resolve(), ms)),
    ui: {
      draw: (snapshot) => Object.assign(app, { snapshot, error: snapshot.error }),
      showError: (error) => (app.error = error),
      play: ({ mediaToken }) => (app.mediaToken = mediaToken),
    },
  })
  return Object.assign(app, { buttons })
}

const press = (button) => (scene) => {
  scene.app.error = undefined
  void button(scene.app.buttons, scene)
}
const shows = (status) => (scene) => scene.app.snapshot?.status === status
const failed = (code) => (scene) => code.test(scene.app.error?.code)

const driver = (hasWebView) => ({
  launch,
  close: ({ app }) => void (app.isClosed = true),
  describe: ({ app }) => JSON.stringify([app.snapshot, app.error]),
  do: {
    signIn: press((buttons) => buttons.signIn()),
    signInAgain: press((buttons) => buttons.signIn({ force: true })),
    signInOnPhone: press((buttons) => buttons.signIn({ skipPicker: true })),
    upgrade: press((buttons) => buttons.signIn({ force: true })),
    pickProvider: press((buttons, { provider }) => buttons.pick(provider.id)),
    comeBack: hasWebView ? press((buttons, { url }) => buttons.comeBack(url)) : undefined,
    cancel: press((buttons) => buttons.cancel()),
    play: press((buttons, { resource }) => buttons.play(resource)),
    retry: press((buttons) => buttons.foreground()),
    foreground: press((buttons) => buttons.foreground()),
    signOut: press((buttons) => buttons.signOut()),
    openGuide: press(async (buttons, { app, channels }) => {
      app.guide = await buttons.guide(channels.map(({ resource }) => resource))
    }),
  },
  see: {
    unavailable: failed(/network_error|timeout/),
    signedOut: shows('signedOut'),
    picker: shows('choosingProvider'),
    providerLogin: ({ app, url }) => app.snapshot.url === url,
    providerLogout: ({ app, url }) => app.snapshot.url === url,
    code: ({ app, code }) => app.snapshot.code === code,
    signedIn: ({ app, provider }) => app.snapshot.provider?.id === provider.id,
    playing: ({ app, mediaToken }) => app.mediaToken === mediaToken,
    denied: failed(/authorization_denied/),
    unreachable: failed(/network_error|timeout|authentication_incomplete/),
    loginFailed: failed(/authentication_incomplete/),
    codeExpired: failed(/code_expired/),
    passEnded: failed(/temporary_access/),
    guide: ({ app, channels }) =>
      expect(app.guide.map(({ resource, authorized }) => ({ resource, locked: !authorized }))).toEqual(channels),
  },
})

describe.each([
  ['a phone', true, { parts: ['tempPass', 'resumeAuthorization'] }],
  ['a page', false, { parts: ['resumeAuthorization'] }],
  ['a TV', true, { flow: 'second-screen', parts: ['promotionalPass', 'resumeAuthorization'] }],
])('the app with one variable, on %s', (_, hasWebView, options) => {
  const journey = createJourney({ driver: driver(hasWebView), gateway: true, ...options })
  for (const plan of [...journey.everyTransition(), ...journey.randomWalks({ count: 2 })]) it(plan.title, plan.run)

  it('has by now taken each transition of the model', () => {
    expect(journey.coverage()).toMatchObject({ screens: { missed: [] }, transitions: { missed: [] } })
  })
})
