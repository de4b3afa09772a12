// @vitest-environment happy-dom
import { createAccessEnabler, memoryStorage } from 'tve-enabler'
import { memoryUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it, onTestFinished } from 'vitest'
import { BACKGROUND, NOT_SIGNED_IN, openTab, PAGE_URL } from './legacy-page.ts'

const SDK = { sdk: 4 }
const SIGNED_IN = [1, '']
const WITH_AND_WITHOUT = [[{}], [SDK]]
const HOUR = 3_600_000

const statuses = (tab) => tab.heard('setAuthenticationStatus')
const parse = (config) => (typeof config === 'string' ? new DOMParser().parseFromString(config, 'text/xml') : config)
const textsIn = (tab, selector) =>
  Array.from(parse(tab.heard('setConfig')[0][0]).querySelectorAll(selector), (node) => node.textContent)
const domains = (tab) => textsIn(tab, 'requestor > domains > domain')

/** An app on the main client, in another tab of the same site. */
async function openOtherTab(tab) {
  const { baseUrl, softwareStatement, http } = tab.sandbox
  const navigateToUrl = (url, { purpose }) =>
    other.handleExternalURL(purpose === 'login' ? tab.sandbox.login(url) : tab.sandbox.finishLogout(url))
  const other = createAccessEnabler({ baseUrl, softwareStatement, http, clock: tab.clock, delegate: { navigateToUrl } })
  onTestFinished(other.stop)
  other.setRequestor('EXAMPLE')
  await tab.settle()
  async function does(call) {
    call()
    await tab.settle()
    window.dispatchEvent(new Event('storage'))
    await tab.settle()
  }
  return {
    logIn: () => does(() => [other.setSelectedProvider('cablevue'), other.getAuthentication()]),
    logOut: () => does(other.logout),
  }
}

async function logInInPopup(tab) {
  await tab.settle()
  const popup = tab.popups.at(-1)
  popup.goTo(tab.sandbox.login(popup.location.href))
  await tab.settle()
}

describe('a page that reads the configuration', () => {
  const requestors = [{ id: 'EXAMPLE', name: 'Example & <Co>', domains: ['example.tv', 'other.example'] }]

  it.each([
    [{}, 'object'],
    [SDK, 'string'],
    [{ sdk: '3.5.0' }, 'string'],
    [{ sdk: 2, configAs: 'document' }, 'object'],
  ])('with %j gets an %s that has the providers and the domains', async (options, type) => {
    const tab = openTab({ requestors, providers: ['cablevue'] })
    await tab.start(undefined, options)
    expect(typeof tab.heard('setConfig')[0][0]).toBe(type)
    expect([domains(tab), textsIn(tab, 'requestor > name'), textsIn(tab, 'mvpd > id')]).toEqual([
      ['example.tv', 'other.example'],
      ['Example & <Co>'],
      ['cablevue'],
    ])
  })

  it('gets the domains on later page loads, which ask the service nothing', async () => {
    const tab = openTab({ requestors })
    await tab.start()
    await tab.clock.advance(48 * HOUR)
    await tab.start(undefined, { domainName: 'WWW.Example.tv' })
    expect([domains(tab), tab.requestsTo('configuration').length]).toEqual([['example.tv', 'other.example'], 1])
  })

  it('finds its own host where the providers were stored without the domains', async () => {
    const tab = openTab({ requestors })
    window.happyDOM.setURL(PAGE_URL)
    await openOtherTab(tab)
    await tab.start()
    expect([domains(tab), tab.requestsTo('configuration').length]).toEqual([['example.tv'], 1])
  })

  it('does not find a host that Adobe lacks, and is not barred for good by that list', async () => {
    const tab = openTab({ requestors })
    const listed = async () => {
      await tab.start(undefined, { domainName: 'notexample.tv' })
      return domains(tab).includes('notexample.tv')
    }
    expect([await listed(), await listed()]).toEqual([false, false])
    await tab.clock.advance(HOUR)
    expect(await listed()).toBe(true)
  })

  it('leaves localStorage alone when it has a storage of its own', async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, { storage: memoryStorage() })).logout()
    expect(localStorage).toHaveLength(0)
  })
})

describe('a page that calls the ready-made object', () => {
  it.each([
    [2, 'ae'],
    [3, 'accessEnabler'],
    [' v3 ', 'ae'],
  ])('with sdk %j finds %s, until the drop-in is removed', async (sdk, name) => {
    const tab = openTab()
    tab.load({ sdk, softwareStatement: `${tab.sandbox.softwareStatement}\r\n` })
    window.entitlementLoaded = () => [window[name].setRequestor('EXAMPLE'), window[name].checkAuthentication()]
    await tab.settle()
    expect([statuses(tab), window.ae === window.accessEnabler]).toEqual([[NOT_SIGNED_IN], true])
    tab.uninstall()
    expect(name in window).toBe(false)
  })

  it.each(WITH_AND_WITHOUT)('with %j keeps those names for its own use', (options) => {
    openTab().load(options)
    expect(['ae' in window, 'accessEnabler' in window]).toEqual([false, false])
  })

  it('is told which setting it lacks when it has no statement', async () => {
    const tab = openTab()
    tab.load({ sdk: 3 })
    window.ae.setRequestor('EXAMPLE')
    window.ae.checkAuthentication()
    await tab.settle()
    expect(tab.errors()[0]).toMatchObject({ errorId: 'USAGE', message: expect.stringMatching(/no softwareStatement/) })
    expect([statuses(tab), tab.sandbox.requests]).toEqual([[[0, 'Internal Error']], []])
  })

  it("uses the setting in place of an old statement in the page's code", async () => {
    const tab = openTab()
    tab.load({ sdk: 4, softwareStatement: tab.sandbox.softwareStatement })
    new window.Adobe.AccessEnabler('made.for.the-sdk').setRequestor('EXAMPLE')
    await tab.settle()
    expect([tab.heard('setConfig').length, tab.errors()]).toEqual([1, []])
  })
})

describe('a page that posts the token to its backend', () => {
  it.each(['news', 'Télé 📺', '<rss version="2.0"><channel><title>news</title></channel></rss>'])(
    'gets XML that verifies for %s',
    async (resource) => {
      const tab = openTab()
      ;(await tab.signedIn(undefined, SDK)).getAuthorization(resource)
      await tab.settle()
      const [[, token]] = tab.heard('setToken')
      const check = { publicKey: tab.sandbox.publicKey, resource, now: tab.clock.now(), usedTokens: memoryUsedTokens() }
      expect(token).toMatch(/^<signatureInfo>/)
      expect((await verifyMediaToken(token, check)).status).toBe('VALID_TOKEN')
    },
  )

  it('gets base64 without sdk', async () => {
    const tab = openTab()
    ;(await tab.signedIn()).getAuthorization('news')
    await tab.settle()
    expect(atob(tab.heard('setToken')[0][1])).toMatch(/^<signatureInfo>/)
  })

  it.each(['<signatureInfo>already XML', 'a.json.webtoken', btoa('opaque'), btoa('<\xff>')])(
    'gets the token %j as it came, since it is not XML in base64',
    async (token) => {
      const tab = openTab()
      async function http(request) {
        const response = await tab.sandbox.http(request)
        return { ...response, body: response.body.replace(/("serializedToken":)"[^"]*"/, `$1"${token}"`) }
      }
      ;(await tab.signedIn(undefined, { ...SDK, http })).getAuthorization('news')
      await tab.settle()
      expect(tab.heard('setToken')).toEqual([['news', token]])
    },
  )
})

describe.each(WITH_AND_WITHOUT)('a page that acts on the tracking data, with %j', (options) => {
  it.each([
    ['checkAuthentication', undefined, 'authenticationDetection', 'setAuthenticationStatus'],
    ['getAuthentication', undefined, 'authenticationDetection', 'setAuthenticationStatus'],
    ['getAuthorization', 'news', 'authorizationDetection', 'setToken'],
    ['checkAuthorization', 'sports', 'authorizationDetection', 'tokenRequestFailed'],
  ])('has it before the answer to %s(%s)', async (method, resource, eventType, callback) => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options))[method](resource)
    await tab.settle()
    const [tracking, answer] = tab.calls.filter(([name]) => name !== 'onError')
    expect([tracking[1], tracking[2][1], answer[0]]).toEqual([eventType, 'cablevue', callback])
  })

  it('can tell a login from a stored sign-in', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.logIn()
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.checkAuthentication()
    ae.checkAuthentication()
    await tab.settle()
    expect(tab.heard('sendTrackingData').map(([, data]) => data[3])).toEqual([false, true])
  })
})

describe('a player that logs in on each status 0, with sdk', () => {
  it('stays when the sign-in expires during a programme, and hears of it when it asks', async () => {
    const tab = openTab({ lifetimes: { profile: HOUR } })
    const ae = await tab.signedIn(undefined, SDK)
    await tab.clock.advance(2 * HOUR)
    ae.getMetadata('zip')
    ae.getSelectedProvider()
    await tab.settle()
    expect(tab.calls.map(([name]) => name)).toEqual(['setMetadataStatus', 'selectedProvider'])
    ae.checkAuthentication()
    await tab.settle()
    expect([statuses(tab), tab.errors().map(({ errorId }) => errorId)]).toEqual([[NOT_SIGNED_IN], ['N000']])
  })

  it.each([
    ['checkAuthentication', [NOT_SIGNED_IN]],
    ['getAuthentication', []],
    ['getAuthorization', []],
    ['getMetadata', []],
  ])('hears only the answer to %s after the device slept through the expiry', async (method, heard) => {
    const tab = openTab({ lifetimes: { profile: HOUR } })
    let slept = 0
    const clock = { ...tab.clock, now: () => tab.clock.now() + slept }
    const ae = await tab.signedIn(undefined, { ...SDK, clock })
    tab.sandbox.dropProfiles()
    slept = 2 * HOUR
    ae[method]('news')
    await tab.settle()
    expect(statuses(tab)).toEqual(heard)
  })

  it.each([
    [{}, [SIGNED_IN, [0, '']]],
    [SDK, []],
  ])("with %j hears %j of another tab's login and logout", async (options, heard) => {
    const tab = openTab()
    await tab.start(undefined, options)
    const other = await openOtherTab(tab)
    await other.logIn()
    await other.logOut()
    expect(statuses(tab)).toEqual(heard)
  })

  it.each([
    ['login', SIGNED_IN],
    ['failLogin', [0, 'Generic Authentication Error']],
  ])('hears how %s ended once it asks after the redirect', async (outcome, status) => {
    const tab = openTab()
    ;(await tab.start(undefined, SDK)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.sandbox[outcome](tab.leftFor.mock.lastCall[0])
    const ae = await tab.start(undefined, SDK)
    await tab.clock.advance(60_000)
    expect(statuses(tab)).toEqual([])
    ae.checkAuthentication()
    await tab.clock.advance(HOUR)
    expect(statuses(tab)).toEqual([status])
  })

  it('gets an answer to each call that has one, in the order of the calls', async () => {
    const tab = openTab({ providers: [{ id: 'cablevue', hasLogoutPage: false }] })
    const ae = await tab.start(BACKGROUND, SDK)
    const heardAfter = async (...calls) => {
      tab.calls.length = 0
      for (const call of calls) await call()
      await tab.settle()
      return tab.calls.flatMap(([name, ...args]) =>
        name === 'setAuthenticationStatus' ? [args] : /Dialog|oken/.test(name) ? [name] : [],
      )
    }
    const cancel = () => ae.setSelectedProvider(null)
    const choose = (id) => () => ae.setSelectedProvider(id)
    const play = () => ae.getAuthorization('news')

    expect(await heardAfter(() => [ae.checkAuthentication(), ae.getAuthentication()])).toEqual([
      NOT_SIGNED_IN,
      'displayProviderDialog',
    ])
    expect(await heardAfter(cancel)).toEqual([[0, 'Provider not Selected Error']])
    expect(await heardAfter(choose('nobody'))).toEqual([[0, 'Provider not Available Error']])
    expect(
      await heardAfter(play, tab.settle, ae.checkAuthentication, choose('cablevue'), () => logInInPopup(tab)),
    ).toEqual(['displayProviderDialog', NOT_SIGNED_IN, SIGNED_IN, 'setToken'])
    expect(await heardAfter(() => [ae.checkAuthentication(), ae.getAuthentication(), choose('cablevue')()])).toEqual([
      SIGNED_IN,
      SIGNED_IN,
      SIGNED_IN,
    ])
    expect(await heardAfter(ae.logout)).toEqual([[0, '']])
  })

  it('hears that checkAuthorization found the sign-in dropped', async () => {
    const tab = openTab()
    const ae = await tab.signedIn(undefined, SDK)
    tab.sandbox.dropProfiles()
    ae.checkAuthorization('news')
    await tab.settle()
    expect(statuses(tab)).toEqual([NOT_SIGNED_IN])
  })
})

describe('a page that asks for its token again, with sdk', () => {
  it('gets none for the call before the redirect, and one when its player is ready', async () => {
    const tab = openTab()
    let ae = await tab.start(undefined, SDK)
    ae.getAuthorization('news')
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.logIn()
    ae = await tab.start(undefined, SDK)
    await tab.clock.advance(10_000)
    ae.getAuthorization('news')
    await tab.settle()
    expect([tab.heard('setToken').length, tab.requestsTo('authorize').length]).toEqual([1, 1])
  })

  it.each([
    ['stays open', 2],
    ['was closed', 1],
  ])('during a login whose window %s gets %i', async (window, tokens) => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND, SDK)
    ae.getAuthorization('news')
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    if (window === 'was closed') tab.popups[0].close()
    ae.getAuthorization('news')
    await tab.settle()
    if (window === 'was closed') ae.setSelectedProvider('cablevue')
    await logInInPopup(tab)
    expect(new Set(tab.heard('setToken').map(([, token]) => token)).size).toBe(tokens)
    expect(statuses(tab)).toEqual([SIGNED_IN])
  })
})

describe.each(WITH_AND_WITHOUT)('a guide whose list has gaps, with %j', (options) => {
  it.each([
    [['news', ''], ['news']],
    [
      [' ', 'news', null, undefined, 'sports', 'movies'],
      ['news', 'movies'],
    ],
    [Object.assign(new Array(3), { 1: 'news' }), ['news']],
    [
      [4711, 'news'],
      [4711, 'news'],
    ],
    [[''], []],
  ])('for %j gets %j', async (resources, permitted) => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options)).checkPreauthorizedResources(resources)
    await tab.settle()
    expect([tab.heard('preauthorizedResources'), tab.errors()]).toEqual([[[permitted]], []])
  })

  it('gets a decision for each entry from preauthorize', async () => {
    const tab = openTab()
    const ae = await tab.signedIn(undefined, options)
    const answers = []
    const request = window.AccessEnabler.models.PreauthorizeRequest.getBuilder().setResources(['', 'news']).build()
    ae.preauthorize(request, { onResponse: ({ decisions }) => answers.push(...decisions) })
    await tab.settle()
    expect(answers).toMatchObject([
      { id: '', authorized: false, error: { code: 'missing_resource' } },
      { id: 'news', authorized: true, error: null },
    ])
  })
})

describe.each(WITH_AND_WITHOUT)('a page that unloads straight after logout, with %j', (options) => {
  async function checkAtNextLoad(tab) {
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.checkAuthentication()
    await tab.clock.advance(60_000)
    return statuses(tab)
  }

  async function expectSignedOutAtNextLoad(tab) {
    expect(await checkAtNextLoad(tab)).toEqual([NOT_SIGNED_IN])
    expect([tab.sandbox.profiles(), tab.leftFor.mock.calls]).toEqual([[], []])
  }

  it('is signed out at its next load, here and at the service', async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options)).logout()
    await expectSignedOutAtNextLoad(tab)
  })

  it('is so too when setRequestor had not ended', async () => {
    const tab = openTab()
    await tab.signedIn(undefined, options)
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.logout()
    await expectSignedOutAtNextLoad(tab)
  })

  it('is so too when the request was lost with the page', async () => {
    const tab = openTab()
    const ae = await tab.signedIn(undefined, options)
    tab.sandbox.setOffline(true)
    ae.logout()
    await tab.clock.advance(0)
    tab.sandbox.setOffline(false)
    await expectSignedOutAtNextLoad(tab)
  })

  it('keeps a sign-in that was made since', async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options)).logout()
    tab.uninstall()
    const other = await openOtherTab(tab)
    await other.logOut()
    await other.logIn()
    expect(await checkAtNextLoad(tab)).toEqual([SIGNED_IN])
  })

  it("still visits the provider's page when it stays, also straight after setRequestor", async () => {
    const tab = openTab()
    await tab.signedIn(undefined, options)
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.logout()
    await tab.settle()
    expect(tab.sandbox.finishLogout(tab.leftFor.mock.lastCall[0])).toBe(PAGE_URL)
    await (await openOtherTab(tab)).logIn()
    expect(await checkAtNextLoad(tab)).toEqual([SIGNED_IN])
  })
})

describe.each(WITH_AND_WITHOUT)('a login that ends out of sight of the page, with %j', (options) => {
  async function checkAtLoad(tab) {
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.checkAuthentication()
    await tab.clock.advance(20_000)
    return statuses(tab)
  }

  it('is found when the viewer comes back to the tab, and the waiting play goes on', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND, options)
    ae.getAuthorization('news')
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    window.dispatchEvent(new Event('focus'))
    await tab.settle()
    expect([statuses(tab), tab.popups[0].closed, tab.popups[0].focus.mock.calls]).toEqual([[], false, []])

    tab.sandbox.login(tab.popups[0].location.href)
    document.dispatchEvent(new Event('visibilitychange'))
    await tab.settle()
    expect([statuses(tab), tab.heard('setToken').length, tab.popups[0].closed]).toEqual([[SIGNED_IN], 1, true])
  })

  it('is found by a new tab, which hears of it once', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.logIn()
    sessionStorage.clear()
    expect(await checkAtLoad(tab)).toEqual([SIGNED_IN])
    expect(tab.heard('entitlementLoaded')).toHaveLength(1)
    expect(tab.heard('sendTrackingData').map(([, data]) => data.slice(0, 2))).toEqual([[true, 'cablevue']])
  })

  it('is found after a return that came too early', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    expect(await checkAtLoad(tab)).toEqual([[0, 'Generic Authentication Error']])
    tab.logIn()
    expect(await checkAtLoad(tab)).toEqual([SIGNED_IN])
  })

  it('is found after its window came back too early', async () => {
    const tab = openTab()
    ;(await tab.start(BACKGROUND, options)).setSelectedProvider('cablevue')
    await tab.settle()
    const loginUrl = tab.popups[0].location.href
    tab.popups[0].goTo(`${PAGE_URL}&tve-enabler=return`)
    await tab.clock.advance(20_000)
    tab.sandbox.login(loginUrl)
    window.dispatchEvent(new Event('focus'))
    await tab.settle()
    expect(statuses(tab)).toEqual([[0, 'Generic Authentication Error'], SIGNED_IN])
  })

  it('can be tried again with the same provider after the viewer closed its window', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND, options)
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.popups[0].close()
    ae.setSelectedProvider('cablevue')
    await logInInPopup(tab)
    expect([statuses(tab), tab.heard('displayProviderDialog')]).toEqual([[SIGNED_IN], []])
  })

  it('is asked about once when Back fires several events, and the page hears nothing', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.calls.length = 0
    tab.sandbox.setLatency(100)
    document.dispatchEvent(new Event('visibilitychange'))
    await tab.clock.advance(0)
    window.dispatchEvent(Object.assign(new Event('pageshow'), { persisted: true }))
    window.dispatchEvent(new Event('focus'))
    await tab.clock.advance(20_000)
    expect([tab.requestsTo('profileForCode').length, tab.calls]).toEqual([1, []])
  })

  it('costs no request in the foreground when there is no login', async () => {
    const tab = openTab()
    await tab.start(undefined, options)
    const sent = tab.sandbox.requests.length
    window.dispatchEvent(new Event('focus'))
    await tab.settle()
    expect(tab.sandbox.requests).toHaveLength(sent)
  })
})
