// @vitest-environment happy-dom
import { ENVIRONMENTS } from 'tve-enabler'
import { memoryUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it, vi } from 'vitest'
import { BACKGROUND, NOT_SIGNED_IN, openTab } from './legacy-page.ts'

const builder = () => new window.AccessEnabler.models.PreauthorizeRequest.getBuilder()

async function preauthorize(tab, ae, request) {
  const answers = []
  ae.preauthorize(request, {
    onResponse: (response) => answers.push(['onResponse', response]),
    onFailure: (response) => answers.push(['onFailure', response]),
  })
  await tab.settle()
  expect(answers).toHaveLength(1)
  return answers[0]
}

describe('loading', () => {
  it('defines nothing until it is installed, and leaves other Adobe libraries alone', () => {
    const tab = openTab()
    expect(window.Adobe).toBeUndefined()
    window.Adobe = { target: 1 }
    expect(tab.load()).toBeInstanceOf(window.AccessEnabler.AccessEnabler)
    tab.uninstall()
    expect([window.Adobe, window.AccessEnabler]).toEqual([{ target: 1 }, undefined])
  })

  it('calls an entitlementLoaded that is defined late, once', async () => {
    const tab = openTab()
    tab.load()
    delete window.entitlementLoaded
    await tab.clock.advance(3000)
    window.entitlementLoaded = vi.fn()
    await tab.clock.advance(60_000)
    expect(window.entitlementLoaded).toHaveBeenCalledOnce()
    expect(tab.sandbox.requests).toEqual([])
  })

  it('looks each callback up when it is due, and goes on when one is missing or throws', async () => {
    const tab = openTab()
    const ae = await tab.signedIn()
    ae.checkAuthentication()
    ae.getSelectedProvider()
    ae.getMetadata('householdID')
    delete window.selectedProvider
    window.setAuthenticationStatus = () => {
      throw new Error('from the page')
    }
    await expect(tab.settle()).rejects.toThrow('from the page')
    expect(tab.calls.map(([name]) => name).sort()).toEqual(['sendTrackingData', 'setMetadataStatus'])
  })

  it('serves a second AccessEnabler from the same client', async () => {
    const tab = openTab({ lifetimes: { profile: 60_000 } })
    await tab.signedIn()
    new window.Adobe.AccessEnabler(tab.sandbox.softwareStatement).setRequestor('EXAMPLE')
    await tab.clock.advance(60_000)
    expect(tab.heard('setAuthenticationStatus')).toEqual([NOT_SIGNED_IN])
  })

  it('leaves no timer, window or callback behind when it is removed', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND)
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.calls.length = 0
    tab.uninstall()
    ae.checkAuthentication()
    await tab.clock.advance(0)
    expect([tab.clock.pendingTimers(), tab.popups[0].closed, tab.calls]).toEqual([0, true, []])
  })
})

describe('setRequestor', () => {
  it.each([
    [{ environment: 'staging' }, undefined, ENVIRONMENTS.staging],
    [{ environment: 'staging' }, [], ENVIRONMENTS.staging],
    [{ environment: 'staging' }, ['http://pass.invalid/adobe-services'], 'https://pass.invalid'],
    [{}, [' pass.invalid:8443/adobe-services\n'], 'https://pass.invalid:8443'],
    [{ environment: 'staging' }, ['', ' ', null], ENVIRONMENTS.staging],
    [{}, '//pass.invalid', 'https://pass.invalid'],
    [{}, ['http://127.0.0.1:9/'], 'http://127.0.0.1:9'],
    [{ baseUrl: 'https://proxy.invalid', environment: 'staging' }, ['https://pass.invalid'], 'https://proxy.invalid'],
  ])('with %j and the endpoints %j talks to %s', async (options, endpoints, origin) => {
    const tab = openTab()
    tab.load({ baseUrl: undefined, ...options }).setRequestor('EXAMPLE', endpoints)
    await tab.settle()
    expect(tab.sandbox.requests.map(({ url }) => new URL(url).origin)).toEqual([origin, origin, origin])
  })

  it.each([
    [{}, null, /No service is named.*\?environment=/],
    [{ environment: 'constructor' }, null, /no environment "constructor".*staging/],
    [{}, ['ftp://pass.invalid'], /not an http\(s\) URL/],
    [{}, ['/adobe-services'], /not an http\(s\) URL/],
    [{ baseUrl: 'http://pass.invalid' }, null, /baseUrl/],
    [{ returnUrl: 'https://other.invalid/' }, 'pass.invalid', /returnUrl must be a page of https:\/\/example.tv/],
    [{ sdk: 5 }, 'pass.invalid', /sdk must be 2, 3 or 4, not 5/],
    [{ http: 'fetch' }, 'pass.invalid', /http must be a function/],
    [{ configAs: 'json' }, 'pass.invalid', /configAs must be/],
  ])('with %j and the endpoints %j sends nothing and says why', async (options, endpoints, message) => {
    const tab = openTab()
    const ae = tab.load({ baseUrl: undefined, ...options })
    ae.setRequestor('EXAMPLE', endpoints)
    ae.checkAuthentication()
    await tab.settle()
    expect(tab.sandbox.requests).toEqual([])
    expect(tab.errors()[0]).toEqual({ errorId: 'USAGE', level: 'error', message: expect.stringMatching(message) })
    expect(tab.logged.mock.calls[0][0]).toMatch(message)
    expect(tab.heard('setAuthenticationStatus')).toEqual([[0, 'Internal Error']])
  })

  it('uses the first of several endpoints, with a warning', async () => {
    const tab = openTab()
    tab.load({ baseUrl: undefined }).setRequestor('EXAMPLE', ['https://a.invalid', 'https://b.invalid'])
    await tab.settle()
    expect(tab.errors()).toMatchObject([{ errorId: 'UNSUPPORTED', level: 'warning' }])
    expect(tab.requestsTo('configuration')[0].url).toMatch('https://a.invalid/')
  })

  it.each([[[]], [[null]]])('sends visitorID and applicationId, given after %j', async (before) => {
    const tab = openTab()
    const ae = tab.load()
    ae.setRequestor('EXAMPLE', ...before, { visitorID: '4711', applicationId: 'web-player' })
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    const { headers } = tab.requestsTo('sessions')[0]
    expect(headers['ap-visitor-identifier']).toBe('4711')
    expect(JSON.parse(atob(headers['x-device-info'])).applicationId).toBe('web-player')
  })

  it('gives setConfig the providers before any other answer, also when signed in and offline', async () => {
    const tab = openTab({ providers: ['cablevue', { id: 'pass', tempPass: {} }] })
    await tab.signedIn()
    tab.sandbox.setOffline(true)
    const ae = tab.load()
    ae.setRequestor('EXAMPLE', { mvpdConfig: { cablevue: { iFrameRequired: true, iFrameWidth: 500 } } })
    ae.checkAuthentication()
    await tab.settle()
    expect(tab.calls.slice(0, 3)).toEqual([
      ['setConfig', expect.anything()],
      ['sendTrackingData', 'authenticationDetection', expect.anything()],
      ['setAuthenticationStatus', 1, ''],
    ])
    const texts = (tag) => Array.from(tab.calls[0][1].querySelectorAll(`mvpd > ${tag}`), (node) => node.textContent)
    expect(['id', 'iFrameRequired', 'iFrameWidth', 'tempPass'].map(texts)).toEqual([
      ['cablevue', 'pass'],
      ['true', 'false'],
      ['500', '600'],
      ['false', 'true'],
    ])
  })

  it('reports a wrong requestor, answers the calls behind it, and can be called again', async () => {
    const tab = openTab()
    const ae = tab.load()
    ae.setRequestor('NOBODY')
    ae.getAuthorization('news')
    await tab.settle()
    expect(tab.errors()[0]).toMatchObject({ errorId: 'CFG400', level: 'error' })
    expect(tab.heard('tokenRequestFailed')).toEqual([['news', 'Internal Error', '']])
    ae.setRequestor('EXAMPLE')
    await tab.settle()
    expect(tab.heard('setConfig')).toHaveLength(1)
  })

  it.each([
    ['the service is down', true, undefined],
    ['its redirect_url is refused', false, 'mailto:a@example.tv'],
  ])('comes to rest for a page that logs in on each status 0, when %s', async (_, isOffline, redirectUrl) => {
    const tab = openTab()
    tab.sandbox.setOffline(isOffline)
    const ae = tab.load()
    let refusals = 0
    window.setAuthenticationStatus = () => ++refusals < 50 && ae.getAuthentication(redirectUrl)
    ae.setRequestor('EXAMPLE')
    ae.getAuthentication(redirectUrl)
    await tab.clock.advance(60_000)
    expect(refusals).toBe(1)
    ae.getAuthentication(redirectUrl)
    await tab.settle()
    expect(refusals).toBe(2)
  })

  it('comes to rest for such a page when the requestor has no providers', async () => {
    const tab = openTab()
    tab.sandbox.setProviders('EXAMPLE', [])
    const ae = await tab.start()
    const errorCodes = []
    window.setAuthenticationStatus = (_, errorCode) => errorCodes.push(errorCode) < 50 && ae.getAuthentication()
    ae.getAuthentication()
    await tab.settle()
    expect(errorCodes).toEqual(['Provider not Available Error', 'Provider not Available Error'])
  })

  it('answers each call that comes before it', async () => {
    const tab = openTab()
    const ae = tab.load()
    ae.checkPreauthorizedResources(['news'])
    ae.getMetadata('zip')
    ae.logout()
    expect(tab.calls).toEqual([])
    expect(await preauthorize(tab, ae, builder().setResources(['news']).build())).toMatchObject([
      'onFailure',
      { status: { status: 0, code: 'requestor_not_configured', action: 'retry' }, decisions: [] },
    ])
    expect(tab.heard('preauthorizedResources')).toEqual([[[]]])
    expect(tab.heard('setMetadataStatus')).toEqual([['zip', false, null]])
    expect(tab.heard('setAuthenticationStatus')).toEqual([[0, 'Internal Error']])
  })
})

describe('entitlements', () => {
  it.each(['getAuthorization', 'checkAuthorization'])('%s gives the resource first, then its token', async (method) => {
    const tab = openTab()
    ;(await tab.signedIn())[method]('news')
    await tab.settle()
    const [[resource, token]] = tab.heard('setToken')
    const check = { publicKey: tab.sandbox.publicKey, resource, now: tab.clock.now(), usedTokens: memoryUsedTokens() }
    expect([resource, (await verifyMediaToken(token, check)).status]).toEqual(['news', 'VALID_TOKEN'])
    expect(tab.heard('setAuthenticationStatus')).toEqual([])
  })

  it("passes on a denial with the provider's text", async () => {
    const tab = openTab()
    ;(await tab.signedIn()).getAuthorization('sports')
    await tab.settle()
    const text = 'Your CableVue package does not include "sports".'
    expect(tab.heard('tokenRequestFailed')).toEqual([['sports', 'User not Authorized Error', text]])
    expect(tab.errors()).toMatchObject([{ errorId: 'Z100', level: 'error', message: text, resource: 'sports' }])
  })

  it("starts no login for checkAuthorization, and gives the viewer no developer's text", async () => {
    const tab = openTab()
    ;(await tab.start()).checkAuthorization('news')
    await tab.settle()
    expect(tab.heard('tokenRequestFailed')).toEqual([['news', 'User Not Authenticated Error', '']])
    expect(tab.heard('displayProviderDialog')).toEqual([])
  })

  it('tells the page when checkAuthorization finds that the service has dropped the sign-in', async () => {
    const tab = openTab()
    const ae = await tab.signedIn()
    tab.sandbox.dropProfiles()
    ae.checkAuthorization('news')
    await tab.settle()
    expect(tab.heard('tokenRequestFailed')).toEqual([['news', 'User Not Authenticated Error', '']])
    expect(tab.heard('setAuthenticationStatus')).toEqual([NOT_SIGNED_IN])
  })

  it('plays on a promotional TempPass with the identity given at installation', async () => {
    const tab = openTab({ providers: [{ id: 'promo', tempPass: { resources: 1 } }] })
    const ae = await tab.start(null, { tempPassIdentity: () => ({ email: 'hashed' }) })
    ae.setSelectedProvider('promo')
    for (const resource of ['news', 'movies']) {
      await tab.settle()
      ae.checkAuthorization(resource)
    }
    await tab.settle()
    expect(tab.heard('setToken')).toEqual([['news', expect.any(String)]])
    expect(tab.errors().map(({ errorId }) => errorId)).toEqual(expect.arrayContaining(['N011', 'Z011', 'N111']))
  })

  it('lists the preauthorized resources, from the cache unless told not to', async () => {
    const tab = openTab()
    const ae = await tab.signedIn()
    for (const args of [[['news', 'sports', 'movies']], [['news']], [['news'], false], ['news']]) {
      ae.checkPreauthorizedResources(...args)
      await tab.settle()
    }
    expect(tab.heard('preauthorizedResources')).toEqual([[['news', 'movies']], [['news']], [['news']], [[]]])
    expect(tab.requestsTo('preauthorize')).toHaveLength(2)
  })

  it('answers preauthorize with a decision for each resource', async () => {
    const tab = openTab()
    const ae = await tab.signedIn()
    const error = { status: 403, code: 'preauthorization_denied_by_mvpd', action: 'none' }
    expect(await preauthorize(tab, ae, builder().setResources(['news', 'sports']).build())).toMatchObject([
      'onResponse',
      {
        status: null,
        decisions: [
          { id: 'news', authorized: true, error: null },
          { id: 'sports', authorized: false, error },
        ],
      },
    ])
    await preauthorize(tab, ae, builder().setResources(['news']).build())
    expect(tab.requestsTo('preauthorize')).toHaveLength(1)
    await preauthorize(tab, ae, builder().setResources(['news']).disableFeatures('LOCAL_CACHE').build())
    expect(tab.requestsTo('preauthorize')).toHaveLength(2)
  })

  it.each([
    [undefined, 'onResponse', { status: 400, code: 'internal_error' }],
    [[], 'onResponse', { status: 412, code: 'missing_resource' }],
    [['news'], 'onFailure', { status: 0, code: 'authentication_session_missing', action: 'authentication' }],
  ])('answers preauthorize of %j, signed out, by %s with %j', async (resources, method, status) => {
    const tab = openTab()
    const answer = await preauthorize(tab, await tab.start(), builder().setResources(resources).build())
    expect(answer).toMatchObject([method, { status, decisions: [] }])
  })

  it('gives static metadata as text, and the rest as it came', async () => {
    const tab = openTab()
    const ae = await tab.signedIn()
    const askedAt = tab.clock.now()
    ae.checkAuthorization('news')
    await tab.settle()
    for (const key of ['TTL_AUTHN', 'TTL_AUTHZ', 'DEVICEID', 'maxRating', 'zip', 'acctID'])
      ae.getMetadata(key, ['news'])
    await tab.settle()
    const [profile] = tab.sandbox.profiles()
    expect(tab.heard('setMetadataStatus')).toEqual([
      ['TTL_AUTHN', false, String(profile.expiresAt)],
      ['TTL_AUTHZ', false, String(askedAt + 3_600_000)],
      ['DEVICEID', false, profile.deviceId],
      ['maxRating', false, { MPAA: 'R', VCHIP: 'TV-MA' }],
      ['zip', true, expect.any(String)],
      ['acctID', false, null],
    ])
  })
})

describe('reports', () => {
  it("sends tracking data in Adobe's order", async () => {
    const tab = openTab()
    vi.spyOn(navigator, 'userAgent', 'get').mockReturnValue('Mozilla/5.0 (Linux; Android 14) Chrome/120 Mobile')
    const device = ['mobile', 'html5', 'Android']
    ;(await tab.start()).setSelectedProvider('cablevue')
    await tab.settle()
    expect(tab.heard('sendTrackingData')).toEqual([['mvpdSelection', ['cablevue', ...device]]])
    tab.logIn()
    const ae = await tab.start()
    for (const call of [
      ae.checkAuthentication,
      () => ae.getAuthorization('news'),
      () => ae.getAuthorization('sports'),
    ]) {
      call()
      await tab.settle()
    }
    const denial = ['User not Authorized Error', expect.stringContaining('sports')]
    expect(tab.heard('sendTrackingData')).toEqual([
      ['authenticationDetection', [true, 'cablevue', '', false, ...device]],
      ['authenticationDetection', [true, 'cablevue', '', true, ...device]],
      ['authorizationDetection', [true, 'cablevue', '', false, '', '', ...device]],
      ['authorizationDetection', [false, 'cablevue', '', false, ...denial, ...device]],
    ])
  })

  it('binds and unbinds handlers by name, by path and by value', async () => {
    const tab = openTab()
    const ae = await tab.start()
    const [byValue, byPath] = [vi.fn(), vi.fn()]
    window.Adobe.app = { log: byPath }
    for (const handler of [byValue, 'Adobe.app.log', 'Adobe.app.log', 'not.there']) ae.bind('errorEvent', handler)
    const counts = async () => {
      ae.checkAuthentication()
      await tab.settle()
      return [tab.errors().length, byValue.mock.calls.length, byPath.mock.calls.length]
    }
    expect(await counts()).toEqual([1, 1, 1])
    expect(byPath.mock.lastCall).toMatchObject([{ errorId: 'N000', level: 'info' }])
    expect(byPath.mock.contexts).toEqual([window.Adobe.app])
    ae.unbind('errorEvent', 'Adobe.app.log')
    expect(await counts()).toEqual([2, 2, 1])
    ae.unbind('errorEvent')
    expect(await counts()).toEqual([2, 2, 1])
  })

  it.each([
    ['bind', ['click', 'onError'], 'USAGE', /only event/],
    ['bind', ['errorEvent', 'alert(1)'], 'USAGE', /name of a global/],
    ['bind', ['errorEvent', 'a'.repeat(1025)], 'USAGE', /1024/],
    ['preauthorize', [{ resources: ['news'] }], 'USAGE', /onResponse/],
    ['setProviderDialogURL', ['/picker.swf'], 'UNSUPPORTED', /Define displayProviderDialog/],
  ])('refuses a wrong call of %s (%#)', async (method, args, errorId, message) => {
    const tab = openTab()
    ;(await tab.start())[method](...args)
    await tab.settle()
    expect(tab.errors()).toEqual([{ errorId, level: 'error', message: expect.stringMatching(message) }])
  })

  it('shows its own picker only to a page that has none and has not turned it off', async () => {
    const tab = openTab()
    const ae = await tab.start()
    const pickers = async () => {
      ae.getAuthentication()
      await tab.settle()
      return document.querySelectorAll('[role=dialog]').length
    }
    expect(await pickers()).toBe(0)
    delete window.displayProviderDialog
    expect([await pickers(), await pickers()]).toEqual([1, 1])
    ae.setProviderDialogURL('none')
    expect(await pickers()).toBe(0)
  })
})
