import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { expect } from 'vitest'
import { launchApp } from './native-host.ts'

export const FLOWS = ['redirect', 'second-screen']
export const REDIRECT_URL = 'exampletv://signed-in'

const DEVICE_ID = 'télé-du-salon-📺'
const MODEL = 'Téléviseur de Zoë 📺'
const RESOURCE = '<rss><channel><title>Nouvelles &amp; météo ☀️ 100%</title></channel></rss>'
const decode = (text) => Buffer.from(text.split(' ').at(-1), 'base64').toString()

/** How a device reaches the service, and what that way decides: who aborts a request that hangs, and the device's id. */
const directly = ({ baseUrl, softwareStatement, http }) => ({
  http,
  options: { baseUrl, softwareStatement, domainName: 'example.tv', deviceId: DEVICE_ID },
  expected: { aborted: [expect.stringContaining('/decisions/authorize/')], deviceId: DEVICE_ID },
})

/** A device with a sandbox of its own. Each `launch` starts the engine afresh, with what the last one stored. */
export function createDevice(command, scripts, given = {}, connect = directly) {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, keyBits: 512 })
  const { http, expected, ...way } = connect(sandbox, clock)
  const items = new Map()
  const options = { redirectUrl: REDIRECT_URL, deviceInfo: { model: MODEL }, ...way.options, ...given }
  return { sandbox, expected, launch: () => launchApp({ command, scripts, options, http, clock, items }) }
}

export async function signIn(app, sandbox) {
  await app.resultOf(app.call('setRequestor', 'EXAMPLE'))
  app.call('getAuthentication')
  await app.until(() => app.snapshot.status === 'choosingProvider')
  app.call('setSelectedProvider', 'cablevue')
  await app.until(() => ['navigating', 'awaitingSecondScreen'].includes(app.snapshot.status))
  if (app.snapshot.code) sandbox.activate(app.snapshot.code)
  else app.call('handleExternalURL', sandbox.login(app.snapshot.url))
  await app.until(() => app.snapshot.status === 'signedIn')
}

async function signOut(app, sandbox) {
  const logout = app.call('logout')
  await app.until(() => app.snapshot.status === 'signedOut' || app.snapshot.url)
  if (app.snapshot.url) app.call('handleExternalURL', sandbox.finishLogout(app.snapshot.url))
  await app.resultOf(logout)
  expect(app.snapshot).toEqual({ status: 'signedOut' })
  expect(sandbox.profiles()).toEqual([])
}

/** Signs in, restarts, reads the guide, is refused, plays through a request that hangs, and logs out. */
export async function watchTv({ sandbox, expected, launch }) {
  const first = await launch()
  await signIn(first, sandbox)
  first.kill()

  const app = await launch()
  const ask = (...call) => app.resultOf(app.call(...call))
  const requestsBefore = sandbox.requests.length
  await ask('setRequestor', 'EXAMPLE')
  expect(app.snapshot).toMatchObject({ status: 'signedIn', provider: { displayName: 'CableVue' } })
  expect(sandbox.requests).toHaveLength(requestsBefore)

  const guide = await ask('checkPreauthorizedResources', ['news', 'sports'])
  expect(guide.map(({ authorized }) => authorized)).toEqual([true, false])
  await expect(ask('getAuthorization', 'sports')).rejects.toMatchObject({ code: 'authorization_denied_by_mvpd' })
  sandbox.fault({ endpoint: 'authorize', hang: true })
  expect(decode((await ask('getAuthorization', RESOURCE)).mediaToken)).toContain('météo ☀️ 100%')
  expect(app.aborted).toEqual(expected.aborted)

  const { headers } = sandbox.requests.at(-1)
  expect(JSON.parse(decode(headers['x-device-info'])).model).toBe(MODEL)
  expect(decode(headers['ap-device-identifier'])).toEqual(expected.deviceId)
  await signOut(app, sandbox)
}
