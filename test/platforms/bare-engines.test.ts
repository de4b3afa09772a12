import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { bundleForOldEngines, bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { BACK_TO_CHROMIUM_53, OPTIONAL_WEB_GLOBALS, words } from './chromium-53.ts'
import { createRealm, EarlyAbortController } from './realm.ts'

const DEVICE_ID = 'télé-du-salon-📺'
const MODEL = 'Téléviseur de Zoë 📺'
const RESOURCE = '<rss><channel><title>Nouvelles & météo ☀️ 100%</title></channel></rss>'

let withPolyfills: string
let withoutPolyfills: string
beforeAll(async () => {
  withPolyfills = await bundleScriptTag('tve-enabler.min.js')
  withoutPolyfills = await bundleForOldEngines("import * as api from './src/index.ts'; self.TveEnabler = api")
})

function startApp(run, options = {}) {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, keyBits: 512 })
  const { baseUrl, softwareStatement, http } = sandbox
  const statuses: string[] = []
  const tv = run('TveEnabler').createAccessEnabler({
    ...{ baseUrl, softwareStatement, http, clock, domainName: 'example.tv', pacing: false },
    ...{ deviceId: DEVICE_ID, deviceInfo: { model: MODEL } },
    delegate: { status: ({ errorId }) => statuses.push(errorId) },
    ...options,
  })
  onTestFinished(tv.stop)
  return { tv, sandbox, clock, statuses }
}

/** Signs in, reads the guide, plays through an outage, and signs out. */
async function watchTv({ tv, sandbox, clock }) {
  await tv.setRequestor('EXAMPLE')
  tv.getAuthentication()
  await clock.advance(0)
  tv.setSelectedProvider('cablevue')
  await clock.advance(0)
  const { code, url } = tv.getSnapshot()
  if (code) sandbox.activate(code)
  else tv.handleExternalURL(sandbox.login(url))
  await clock.advance(3000)
  expect(tv.getSnapshot()).toMatchObject({ status: 'signedIn', provider: { displayName: 'CableVue' } })

  expect(await tv.checkPreauthorizedResources(['news', 'sports'])).toMatchObject([
    { authorized: true },
    { authorized: false },
  ])
  await expect(tv.getAuthorization('sports')).rejects.toMatchObject({ code: 'authorization_denied_by_mvpd' })
  sandbox.fault({ endpoint: 'authorize', hang: true })
  const playing = tv.getAuthorization(RESOURCE)
  await clock.advance(20_000)
  expect(Buffer.from((await playing).mediaToken, 'base64').toString()).toContain('météo ☀️ 100%')

  tv.logout()
  await clock.advance(30_000)
  expect(tv.getSnapshot().status).toBe('signedOut')
  expect(sandbox.profiles()).toEqual([])
}

describe.each(['redirect', 'second-screen'])('the %s flow', (flow) => {
  it('works with no atob, btoa, URL, URLSearchParams, TextEncoder or crypto, and accents and emoji in names', async () => {
    const run = createRealm({ AbortController: EarlyAbortController }, withoutPolyfills)
    expect(words(OPTIONAL_WEB_GLOBALS).filter((name) => run(`'${name}' in self`))).toEqual([])
    const app = startApp(run, { flow })
    await watchTv(app)

    const { headers } = app.sandbox.requests.at(-1)!
    const decode = (header: string) => Buffer.from(header.split(' ').at(-1)!, 'base64').toString()
    expect(JSON.parse(decode(headers['x-device-info'])).model).toBe(MODEL)
    expect(decode(headers['ap-device-identifier'])).toBe(DEVICE_ID)
  })

  it('works with no AbortController, Object.fromEntries or flatMap, given the polyfills', async () => {
    await watchTv(startApp(createRealm({}, BACK_TO_CHROMIUM_53, withPolyfills), { flow }))
  })
})

describe('a bare engine', () => {
  it('needs the polyfills when it is old', () => {
    expect(() => startApp(createRealm({}, BACK_TO_CHROMIUM_53, withoutPolyfills))).toThrow(
      /is not (a function|defined)/,
    )
  })

  it('asks for deviceId when it has no crypto to make one with', async () => {
    const starting = async () =>
      startApp(createRealm({}, withPolyfills), { deviceId: undefined }).tv.setRequestor('EXAMPLE')
    await expect(starting()).rejects.toMatchObject({ message: expect.stringContaining('deviceId') })
  })
})
