import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { bundleForOldEngines } from '../../scripts/build-script-tags.ts'
import { createRealm, EarlyAbortController } from './realm.ts'

/** React Native has a `window` and a `navigator`, but no page. */
const LIKE_REACT_NATIVE = "var window = self, navigator = { product: 'ReactNative' }"

let app: string
beforeAll(async () => {
  app = await bundleForOldEngines(
    "import { startClient } from './docs/examples/react-native/client.ts'; self.startClient = startClient",
  )
})

function createPhone() {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, keyBits: 512 })
  const { baseUrl, softwareStatement, http } = sandbox
  const options = {
    baseUrl,
    softwareStatement,
    http,
    clock,
    domainName: 'example.tv',
    deviceId: 'phone',
    pacing: false,
  }
  const items = new Map()
  const listeners: Record<string, (event: unknown) => void> = {}
  const sheets: { url: string; close(result: object): void; fail(error: Error): void }[] = []
  const settled = async (_action?: unknown) => (await clock.advance(0), tv.getSnapshot())
  let tv
  onTestFinished(() => tv.stop())

  function launch(initialUrl: string | null = null) {
    tv?.stop()
    const addEventListener = (type, listener) => (listeners[type] = listener)
    const native = {
      AsyncStorage: {
        getItem: async (key) => items.get(key) ?? null,
        setItem: async (key, value) => void items.set(key, value),
        removeItem: async (key) => void items.delete(key),
      },
      WebBrowser: { openAuthSessionAsync: (url) => new Promise((close, fail) => sheets.push({ url, close, fail })) },
      Linking: { getInitialURL: async () => initialUrl, addEventListener },
      AppState: { addEventListener },
    }
    tv = createRealm({ AbortController: EarlyAbortController }, LIKE_REACT_NATIVE, app)('startClient')(native, options)
    return settled()
  }

  async function openLogin() {
    await launch()
    await settled(tv.getAuthentication())
    await settled(tv.setSelectedProvider('cablevue'))
    return sheets.pop()!
  }

  async function signIn() {
    const sheet = await openLogin()
    return settled(sheet.close({ type: 'success', url: sandbox.login(sheet.url) }))
  }

  return { sandbox, clock, sheets, listeners, launch, openLogin, signIn, settled, client: () => tv }
}

describe('the React Native example, with stand-ins for the native modules', () => {
  it('signs in through the sheet, plays, and is still signed in at an offline launch', async () => {
    const { signIn, client, sandbox, launch } = createPhone()
    expect(await signIn()).toMatchObject({ status: 'signedIn' })
    expect(await client().getAuthorization('news')).toMatchObject({ resource: 'news', source: 'mvpd' })
    sandbox.setOffline(true)
    expect(await launch()).toMatchObject({ status: 'signedIn' })
  })

  it('finishes the login from the deep link that starts a killed app', async () => {
    const { openLogin, sandbox, launch } = createPhone()
    const { url } = await openLogin()
    expect(await launch(sandbox.login(url))).toMatchObject({ status: 'signedIn' })
  })

  it.each(['success', 'dismiss'])('signs in when a deep link comes before the sheet reports %s', async (type) => {
    const { openLogin, sandbox, listeners, settled, clock } = createPhone()
    const sheet = await openLogin()
    const url = sandbox.login(sheet.url)
    sandbox.setLatency(100)
    listeners.change('active')
    listeners.url({ url })
    sheet.close({ type, url: type === 'success' ? url : undefined })
    await clock.advance(1000)
    expect(await settled()).toMatchObject({ status: 'signedIn' })
  })

  it('signs in when the sheet reports dismiss before the deep link of a login that worked', async () => {
    const { openLogin, sandbox, listeners, settled } = createPhone()
    const sheet = await openLogin()
    const url = sandbox.login(sheet.url)
    listeners.change('active')
    await settled(sheet.close({ type: 'dismiss' }))
    expect(await settled(listeners.url({ url }))).toMatchObject({ status: 'signedIn' })
  })

  it('ends a login that was dismissed unfinished, once the service has been asked', async () => {
    const { openLogin, settled, clock } = createPhone()
    expect(await settled((await openLogin()).close({ type: 'dismiss' }))).toEqual({ status: 'signingIn' })
    await clock.advance(12_000)
    expect(await settled()).toMatchObject({ status: 'signedOut', error: { code: 'authentication_incomplete' } })
  })

  it.each([
    ['is closed', (sheet) => sheet.close({ type: 'cancel' })],
    ['cannot open', (sheet) => sheet.fail(new Error('No browser is installed.'))],
  ])('cancels the login when the sheet %s', async (_, end) => {
    const { openLogin, settled } = createPhone()
    expect(await settled(end(await openLogin()))).toMatchObject({
      status: 'signedOut',
      error: { code: 'provider_not_selected' },
    })
  })

  it("ignores the app's other deep links during a login", async () => {
    const { openLogin, listeners, settled } = createPhone()
    await openLogin()
    expect(await settled(listeners.url({ url: 'exampletv://shows/42' }))).toMatchObject({ status: 'navigating' })
  })

  it('ends a logout at once when its sheet is closed early', async () => {
    const { signIn, client, sheets, settled } = createPhone()
    await signIn()
    expect(await settled(client().logout())).toMatchObject({ status: 'signingOut' })
    expect(await settled(sheets.pop()!.close({ type: 'cancel' }))).toEqual({ status: 'signedOut' })
  })

  it('notices on returning to the foreground that the sign-in has expired', async () => {
    const { signIn, clock, listeners, settled } = createPhone()
    const { profile } = await signIn()
    clock.jump(profile.expiresAt - clock.now() + 1)
    expect(await settled(listeners.change('active'))).toMatchObject({ status: 'signedOut' })
  })
})
