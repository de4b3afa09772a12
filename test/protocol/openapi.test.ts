import { describe, expect, test } from 'vitest'
import { appleSso } from 'tve-enabler'
import { createValidator, validating } from '../support/openapi.ts'
import { hasReference, readReference } from '../support/reference.ts'
import { CONTRADICTIONS } from './contradictions.ts'
import { readSamples } from './samples.ts'
import { createStage } from './stage.ts'

/** Each option that adds a header, so that one sent to the wrong endpoint shows. */
const ALL_HEADERS = {
  visitorId: 'visitor',
  tempPassIdentity: { email: 'hash' },
  sso: { platformToken: 'platform', serviceToken: 'service' },
}

async function useEverything({ finish }, tv) {
  expect(await finish(tv.checkAuthorization('news'))).toHaveProperty('mediaToken')
  expect(await finish(tv.checkPreauthorizedResources(['news', 'sports']))).toHaveLength(2)
  expect(await finish(tv.refreshProfile())).toHaveProperty('providerId')
  await finish(tv.logout())
}

const FLOWS = {
  async 'a login on the device'(stage, settings) {
    const tv = await stage.signedIn(settings)
    expect(await stage.finish(tv.checkAuthorization('sports'))).toHaveProperty('error.status', 403)
    await useEverything(stage, tv)
  },

  async 'a login on a second screen'(stage, settings, http) {
    const tv = stage.client({ ...settings, flow: 'second-screen' })
    const phone = stage.phone({ visitorId: settings.visitorId })
    tv.setRequestor('EXAMPLE')
    const login = tv.getAuthentication({ skipPicker: true })
    for (const code of ['NOSUCH1', undefined]) {
      await stage.clock.advance(3000)
      phone.submitCode(code ?? tv.getSnapshot().code)
    }
    await stage.clock.advance(3000)
    phone.setSelectedProvider('skyband')
    await stage.clock.advance(3000)
    const browse = { method: 'GET', url: phone.getSnapshot().url, headers: {} }
    expect((await http(browse)).status).toBe(302)
    stage.sandbox.login(browse.url)
    expect((await http(browse)).status).toBe(400)
    expect(await stage.finish(login)).toHaveProperty('providerId', 'skyband')
    await useEverything(stage, tv)
  },

  async 'a sign-in from another app'(stage, settings) {
    const sso = { serviceToken: 'service', ...settings.sso }
    await stage.signedIn({ ...settings, sso })
    const sister = await stage.signedIn({ ...settings, sso, requestorId: 'SISTER' })
    expect(sister.opened).toEqual([])
    await useEverything(stage, sister)
  },

  async "Apple's single sign-on and its fallback"(stage, settings) {
    for (const [providerId, type] of [
      ['apple-cablevue', 'appleSSO'],
      ['apple-skyband', 'regular'],
    ]) {
      const sso = { ...settings.sso, partner: appleSso(stage.appleBridge(providerId)) }
      const tv = await stage.signedIn({ ...settings, sso })
      expect(tv.getSnapshot().profile.type).toBe(type)
      await useEverything(stage, tv)
    }
  },

  async 'passes, to their end'(stage, settings) {
    for (const provider of ['temppass', 'promopass']) {
      const tv = await stage.signedIn({ tempPassIdentity: { email: 'hash' }, ...settings, provider })
      await useEverything(stage, tv)
      await stage.clock.advance(600_000)
      expect(await stage.finish(tv.getAuthentication())).toHaveProperty('error.action', 'authentication')
    }
  },

  async 'degraded access'(stage, settings) {
    stage.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    await useEverything(stage, await stage.signedIn(settings))
  },

  async 'an expired access token, a revoked app and a throttle'(stage, settings) {
    const tv = await stage.signedIn({ ...settings, pacing: false })
    for (const upset of [stage.sandbox.expireAccessTokens, stage.sandbox.revokeClients]) {
      upset()
      await stage.finish(tv.getAuthorization('news'))
    }
    stage.sandbox.revokeClients()
    await stage.clock.advance(6 * 3_600_000)
    await stage.finish(tv.getAuthorization('news'))
    stage.sandbox.setThrottle(true)
    await stage.finish(Promise.allSettled(Array.from({ length: 11 }, () => tv.getAuthorization('news'))))
    expect(stage.sandbox.requests.map(({ status }) => status)).toEqual(expect.arrayContaining([400, 401, 429]))
  },

  async 'each error code'(stage, settings) {
    const tv = await stage.signedIn(settings)
    for (const { code } of readReference('error-codes.json')) {
      for (const inDecision of [false, true]) {
        stage.sandbox.fault({ endpoint: 'authorize', error: code, inDecision })
        await stage.finish(tv.getAuthorization('news'))
      }
    }
  },
}

describe.skipIf(!hasReference)("Adobe's OpenAPI files", () => {
  const validator = hasReference && createValidator(CONTRADICTIONS)

  async function record(flow, settings) {
    let witness
    const stage = createStage({ wrap: (http) => (witness = validating(http, validator)).http })
    await flow(stage, settings, witness.http)
    return witness
  }

  const recordings = new Map()
  function withAllHeaders(flow) {
    if (!recordings.has(flow)) recordings.set(flow, record(flow, ALL_HEADERS))
    return recordings.get(flow)
  }
  const allTraffic = async () =>
    (await Promise.all(Object.values(FLOWS).map(withAllHeaders))).flatMap(({ exchanges }) => exchanges)

  test.each(Object.entries(FLOWS))('allow each request and each answer in %s', async (_, flow) => {
    for (const { faults } of [await record(flow, {}), await withAllHeaders(flow)]) {
      expect([...new Set(faults)]).toEqual([])
    }
  })

  test('list no operation that those flows leave out', async () => {
    const succeeded = (await allTraffic()).filter(({ response }) => response.status < 400)
    const reached = new Set(succeeded.map(({ request }) => validator.operationOf(request)))
    expect([...reached].sort()).toEqual([...validator.operations].sort())
  })

  test("allow each of Adobe's own samples", () => {
    expect(readSamples().flatMap(({ request, response }) => validator.checkResponse(request, response))).toEqual([])
  })

  test('are amended only where the traffic or a sample needs it', async () => {
    const [exchanges, samples] = [await allTraffic(), readSamples()]
    const needless = CONTRADICTIONS.filter((row) => row.amend && !row.stricter).filter((row) => {
      const { checkRequest, checkResponse } = createValidator(CONTRADICTIONS.filter((other) => other !== row))
      const isRefused = ({ request, response }) => checkResponse(request, response).length
      return !exchanges.some((each) => checkRequest(each.request).length || isRefused(each)) && !samples.some(isRefused)
    })
    expect(needless.map(({ files }) => files)).toEqual([])
  })

  const without = (name) => (headers) => Object.fromEntries([...new Headers(headers)].filter(([key]) => key !== name))
  const replace = (pattern, text) => (value) => value.replace(pattern, text)

  test.each([
    [
      '/configuration',
      'headers',
      (all) => ({ ...all, 'AP-Visitor-Identifier': 'x' }),
      'header ap-visitor-identifier is not listed',
    ],
    ['/authorize/', 'headers', without('ap-device-identifier'), 'header ap-device-identifier is missing'],
    [
      '/authorize/',
      'headers',
      (all) => ({ ...without('content-type')(all), 'content-type': 'text/plain' }),
      'the content type text/plain is not listed',
    ],
    ['/authorize/', 'body', () => '{"resources":"news"}', 'body/resources must be array'],
    ['/authorize/', 'body', () => '{}', "must have required property 'resources'"],
    ['/authorize/', 'method', () => 'GET', 'GET /api/v2/EXAMPLE/decisions/authorize/cablevue is not listed'],
    ['/sessions', 'body', replace('domainName', 'domain'), 'body/domain is not listed'],
    ['/logout/', 'url', replace(/\?.*/, ''), 'query redirectUrl is missing'],
    ['/client/token', 'url', (url) => `${url}?client_secret=x`, 'query client_secret is not listed'],
  ])('catch a request to %s with wrong %s', async (path, part, spoil, fault) => {
    const { request, response } = (await allTraffic()).find(({ request }) => request.url.includes(path))
    const witness = validating(async () => response, validator)
    await witness.http({ ...request, [part]: spoil(request[part]) })
    expect(witness.faults).toContainEqual(expect.stringContaining(fault))
  })

  test.each([
    ['/authorize/', 'status', () => 202, 'the status is not listed'],
    ['/authorize/', 'body', replace('"authorized"', '"permitted"'), "must have required property 'authorized'"],
    ['/authorize/', 'body', (body) => body.slice(1), 'the body is not JSON'],
    ['/configuration', 'body', replace('logoUrl', 'logoURL'), 'body/requestor/mvpds/0/logoURL is not listed'],
    ['/sessions', 'body', replace(/"notAfter":"(\d+)"/, '"notAfter":$1'), 'body/notAfter must be string'],
  ])('catch an answer from %s with a wrong %s', async (path, part, spoil, fault) => {
    const { request, response } = (await allTraffic()).find(({ request }) => request.url.includes(path))
    const witness = validating(async () => ({ ...response, [part]: spoil(response[part]) }), validator)
    await witness.http(request)
    expect(witness.faults).toContainEqual(expect.stringContaining(fault))
  })
})
