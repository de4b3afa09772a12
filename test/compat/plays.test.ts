// @vitest-environment happy-dom
import { memoryUsedTokens, verifyMediaToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import { BACKGROUND, logInInPopup, openTab, SDK, SIGNED_IN, statuses, WITH_AND_WITHOUT } from './legacy-page.ts'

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
