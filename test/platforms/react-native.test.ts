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
  const resumed: unknown[] = []
  const play = (authorizing) =>
    authorizing.then(
      (authorization) => authorization && resumed.push(authorization.resource),
      (error) => resumed.push(error.code),
    )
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
    tv = createRealm({ AbortController: EarlyAbortController }, LIKE_REACT_NATIVE, app)('startClient')(
      native,
      options,
      play,
    )
    return settled()
  }

  async function openLogin(ask = () => tv.getAuthentication()) {
    await launch()
    await settled(void ask())
    await settled(tv.setSelectedProvider('cablevue'))
    return sheets.pop()!
  }

  async function signIn() {
    const sheet = await openLogin()
    return settled(sheet.close({ type: 'success', url: sandbox.login(sheet.url) }))
  }

  return { sandbox, clock, sheets, listeners, resumed, launch, openLogin, signIn, settled, client: () => tv }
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
    ['its deep link', ({ listeners }, url) => listeners.url({ url })],
    ['no deep link, at the return to the foreground', ({ listeners }) => listeners.change('active')],
    ['no deep link, at the next launch', ({ launch }) => launch()],
  ])('signs in and plays when a login that was dismissed is finished minutes later, with %s', async (_, comeBack) => {
    const phone = createPhone()
    const { openLogin, client, sandbox, clock, listeners, resumed, settled } = phone
    const sheet = await openLogin(() => client().getAuthorization('news'))
    listeners.change('active')
    sheet.close({ type: 'dismiss' })
    await clock.advance(180_000)
    expect(await settled()).toMatchObject({ status: 'signedOut' })

    expect(await settled(comeBack(phone, sandbox.login(sheet.url)))).toMatchObject({ status: 'signedIn' })
    expect(resumed).toEqual(['news'])
  })

  it('plays once what was asked for before the system killed the app behind the sheet', async () => {
    const { openLogin, client, sandbox, launch, resumed } = createPhone()
    const { url } = await openLogin(() => client().getAuthorization('news'))
    await launch(sandbox.login(url))
    await launch()
    expect(resumed).toEqual(['news'])
  })

  it.each([
    ['the sheet', ({ sheet, url }) => sheet.close({ type: 'success', url })],
    ['the return to the foreground', ({ listeners }) => listeners.change('active')],
  ])('leaves the play to the call that still waits for it, when %s ends the login', async (_, end) => {
    const { openLogin, client, sandbox, listeners, resumed, settled } = createPhone()
    let playing
    const sheet = await openLogin(() => (playing = client().getAuthorization('news')))
    await settled(end({ sheet, listeners, url: sandbox.login(sheet.url) }))
    expect([(await playing).resource, resumed]).toEqual(['news', []])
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
