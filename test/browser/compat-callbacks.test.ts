import { verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import {
  click,
  DAY,
  logIn,
  open,
  pageWith,
  quiet,
  sandbox,
  SIGNED_IN,
  SIGNED_OUT,
  signedIn,
  valueIn,
  WITH_AND_WITHOUT,
} from './compat/sdk-pages.ts'

describe("a page whose backend expects the token's XML", () => {
  it('gets it, with its signature intact', async () => {
    const resource = 'Télé 📺'
    const page = await signedIn(pageWith('&sdk=4'))
    await page.evaluate(`api.getAuthorization('${resource}')`)
    await valueIn(page, 'tokens[0].token').toMatch(/^<signatureInfo>/)
    const check = { publicKey: sandbox.publicKey, requestorId: 'EXAMPLE', resource }
    expect((await verifyMediaToken(await page.evaluate('tokens[0].token'), check)).status).toBe('VALID_TOKEN')
  })
})

describe('a page that picks its resource from the tracking data', () => {
  it.each(WITH_AND_WITHOUT)('authorizes that resource on status 1, with %j', async (settings) => {
    const script = `
      var resource = 'news'
      function sendTrackingData(type, data) { if (type === 'authenticationDetection' && data[1] === 'cablevue') resource = 'movies' }
      function onStatus(status) { if (status) api.getAuthorization(resource) }`
    await valueIn(await signedIn(pageWith(settings, script)), 'tokens').toMatchObject([{ resource: 'movies' }])
  })
})

describe('a player that answers status 0 with getAuthentication', () => {
  const SCRIPT = `
    function onStatus(status) { if (!status) api.getAuthentication() }
    function selectedProvider(result) { window.state = result.AE_State }`

  it('stays on the programme when the sign-in expires', async () => {
    const page = await open(pageWith('&sdk=4', SCRIPT))
    await page.clock.install()
    await logIn(page)
    sandbox.dropProfiles()
    await page.clock.fastForward(DAY + 60_000)
    await valueIn(page, 'api.getSelectedProvider(), state').toBe('User Not Authenticated')
    expect(await page.evaluate('statuses')).toEqual([SIGNED_IN])
  })

  it("lets the viewer come back from the provider's page, to the picker", async () => {
    const page = await signedIn(pageWith('&sdk=4', SCRIPT))
    sandbox.dropProfiles()
    // Playwright's clock would also hide from the page that it was reached by Back.
    await page.addInitScript(`{ const now = Date.now; Date.now = () => now() + ${2 * DAY} }`)
    await page.reload()
    await page.getByRole('button', { name: 'Log in as basic' }).waitFor()
    await page.goBack()
    await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
    await click(page, 'fiberline')
    await click(page, 'Log in as basic')
    await valueIn(page, 'statuses').toEqual([SIGNED_IN])
  })

  it('stays on the programme when another tab logs out', async () => {
    const page = await signedIn(pageWith('&sdk=4', SCRIPT))
    const other = await page.context().newPage()
    await other.goto(pageWith('&sdk=4'))
    await valueIn(other, 'statuses').toEqual([SIGNED_IN])
    await other.evaluate('api.logout()')
    await valueIn(other, 'statuses').toEqual([SIGNED_OUT])
    await valueIn(page, 'api.getSelectedProvider(), state').toBe('New User')
    expect(await page.evaluate('statuses')).toEqual([SIGNED_IN])
  })
})

describe('a page whose getAuthorization began the login, and that asks again when its player is ready', () => {
  it('gets one token', async () => {
    const page = await logIn(await open(pageWith('&sdk=4')), `api.getAuthorization('news')`)
    await quiet(page)
    await page.evaluate(`api.getAuthorization('news')`)
    await valueIn(page, 'tokens').not.toEqual([])
    await quiet(page)
    expect(await page.evaluate('tokens')).toMatchObject([{ resource: 'news' }])
  })
})

describe('a guide with an empty id in its list', () => {
  it.each(WITH_AND_WITHOUT)('unlocks the others, with %j', async (settings) => {
    const page = await signedIn(pageWith(settings, 'function preauthorizedResources(list) { window.unlocked = list }'))
    await page.evaluate(`api.checkPreauthorizedResources(['news', ''])`)
    await valueIn(page, 'unlocked').toEqual(['news'])
  })
})

describe('a page that leaves straight after logout', () => {
  const holdEveryLock = `navigator.locks.request = () => new Promise(() => {})`

  it.each([
    ['reloads', '', 'api.logout(); location.reload()'],
    ['reloads, with sdk', '&sdk=4', 'api.logout(); location.reload()'],
    ['goes elsewhere before the client has a lock', '', `${holdEveryLock}; api.logout(); location.search = '?home'`],
  ])('has the service hear of it when it %s', async (_, settings, leave) => {
    const page = await signedIn(pageWith(settings))
    const { deviceId } = sandbox.profiles().at(-1)
    await page.evaluate(`setTimeout(() => { ${leave} })`)
    await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
    await expect.poll(() => sandbox.profiles().filter((profile) => profile.deviceId === deviceId)).toEqual([])
  })
})

describe('a page that counts on logout to load it anew', () => {
  it('is loaded anew where the provider has no logout page', async () => {
    const page = await logIn(await open(pageWith('&sdk=4')), 'api.getAuthentication()', 'fiberline')
    await page.evaluate('api.logout()')
    await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
  })
})
