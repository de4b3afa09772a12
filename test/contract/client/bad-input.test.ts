import { appleSso, createAccessEnabler, EntitlementError, ENVIRONMENTS } from 'tve-enabler'
import { describe, expect, it } from 'vitest'
import { createWorld, isRemote } from '../../support/world.ts'

const valid = { baseUrl: 'https://sandbox.invalid', softwareStatement: 'statement' }

function refusal(options) {
  try {
    createAccessEnabler(options)
  } catch (error) {
    expect(error).toBeInstanceOf(EntitlementError)
    expect(error.code).toBe('invalid_argument')
    return error.message
  }
}

// These options are the gateway's, where there is one.
describe.skipIf(isRemote)('createAccessEnabler', () => {
  it.each([
    [{ baseUrl: undefined }, /baseUrl must be an https origin/],
    [{ baseUrl: 'http://example.tv' }, /baseUrl .* loopback/],
    [{ baseUrl: 'http://localhost.example.tv' }, /baseUrl/],
    [{ baseUrl: 'http://127.0.0.1@example.tv' }, /baseUrl/],
    [{ baseUrl: 'example.tv' }, /baseUrl/],
    [{ softwareStatement: undefined }, /softwareStatement must be text/],
    [{ softwareStatement: ' \n' }, /softwareStatement must be text/],
    [{ baseURL: 'x' }, /no "baseURL"\. Use: baseUrl,/],
    [{ flow: 'tv' }, /flow must be 'redirect' or 'second-screen'/],
    [{ pollIntervalMs: 2999 }, /3000 or more/],
    [{ preauthorizationBatchSize: 0 }, /1 or more/],
    [{ redirectUrl: '/back' }, /redirectUrl must be an absolute URL/],
    [{ storage: new Map() }, /storage must be an object with getItem, setItem, removeItem/],
    [{ clock: Date }, /clock must be/],
    [{ pacing: true }, /pacing must be false, or/],
    [{ sso: { platformtoken: 'x' } }, /sso has no "platformtoken"/],
    [{ sso: { partner: {} } }, /appleSso\(bridge\)/],
    [{ legacyStorages: ['<token/>'] }, /legacyStorages must be a list of/],
  ])('refuses %j', (change, message) => {
    expect(refusal({ ...valid, ...change })).toMatch(message)
  })

  it('refuses to run with no options', () => {
    expect(refusal(undefined)).toBe('options must be an object.')
  })

  it.each([...Object.values(ENVIRONMENTS), 'http://localhost:4000', 'http://127.0.0.1:1/', 'http://[::1]:80'])(
    'accepts the origin %s',
    (baseUrl) => expect(refusal({ ...valid, baseUrl, http: () => expect.unreachable() })).toBeUndefined(),
  )

  it('asks for domainName where there is no page, before any request', async () => {
    const world = createWorld()
    const error = await world.failure(world.create({ domainName: undefined }).setRequestor('EXAMPLE'))
    expect([error.message, world.newRequests()]).toEqual([expect.stringContaining('Pass domainName'), []])
  })

  it.each([
    ['gives nothing', () => undefined, /deviceId must be text/],
    ['throws', () => Promise.reject(new Error('a secret')), /^The function given as deviceId failed\.$/],
  ])('fails setRequestor when the deviceId function %s', async (_, deviceId, message) => {
    const world = createWorld()
    expect((await world.failure(world.create({ deviceId }).setRequestor('EXAMPLE'))).message).toMatch(message)
  })

  it('refuses a bridge that lacks a method', () => {
    expect(() => appleSso({ getStatus() {} })).toThrow(/getSamlResponse/)
  })
})

describe('a method', () => {
  it.each([
    ['setRequestor', [''], /requestor id must be text that is not empty/],
    ['setRequestor', [undefined], /requestor id/],
    ['getAuthentication', [{ forced: true }], /no "forced"\. Use: force, skipPicker/],
    ['getAuthorization', [''], /resource must be text/],
    ['checkAuthorization', [{ id: 'news' }], /resource must be text/],
    ['getAuthorization', ['é'.repeat(32 * 1024 + 1)], /64 KiB/],
    ['checkPreauthorizedResources', ['news'], /resources must be a list/],
    ['checkPreauthorizedResources', [['news', null]], /resource must be text/],
    ['checkPreauthorizedResources', [Array(1001).fill('news')], /1,000 resources/],
    ['getMetadata', ['TTL_AUTHZ'], /resource must be text/],
  ])('%s refuses bad input at once, and loses nothing (%#)', async (method, values, message) => {
    const world = createWorld()
    const app = await world.signedIn()
    await expect(app[method](...values)).rejects.toMatchObject({
      code: 'invalid_argument',
      message: expect.stringMatching(message),
    })
    expect([app.status(), world.newRequests(), app.statusIds().length]).toEqual(['signedIn', [], 1])
  })

  it('accepts input right at each limit', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    expect((await app.play('é'.repeat(32 * 1024))).source).toBe('mvpd')
    expect(await app.checkPreauthorizedResources(Array(1000).fill('news'))).toHaveLength(1000)
  })

  it('reports an undefined provider id, and does not take it for a cancel', async () => {
    const world = createWorld()
    const app = await world.launch()
    app.getAuthentication()
    app.setSelectedProvider(undefined)
    await world.clock.advance(0)
    expect([app.status(), app.callsOf('status')[0][0].message]).toEqual([
      'choosingProvider',
      'The provider id must be text that is not empty.',
    ])
  })

  it('may serve as a click handler', async () => {
    const world = createWorld()
    const app = await world.launch()
    app.getAuthentication(new Event('click'))
    await world.clock.advance(0)
    expect(app.status()).toBe('choosingProvider')
  })
})

describe('an awkward id or resource', () => {
  it.each(['a/b?c&d+e%20f#g "h" \'i\'', '__proto__', 'constructor'])('%s stays data', async (id) => {
    const world = createWorld({ requestors: [id], providers: [id] })
    ;(await world.signedIn({ requestorId: id, providerId: id })).stop()
    const app = await world.launch({ requestorId: id })
    expect([app.getSnapshot().provider.id, (await app.play(id)).resource]).toEqual([id, id])
    expect(await app.getMetadata('TTL_AUTHZ', id)).not.toBeNull()
    expect(await app.checkPreauthorizedResources([id])).toEqual([{ resource: id, authorized: true }])
    await app.signOut()
    expect(world.sandbox.profiles()).toEqual([])
  })
})

describe('a software statement as people save it', () => {
  it.each([
    ['a BOM and CRLF', (text) => `\uFEFF${text}\r\n`],
    ['wrapped lines', (text) => text.replace(/.{64}/g, '$&\n')],
  ])('with %s is the same statement', async (_, save) => {
    const world = createWorld()
    await world.signedIn({ softwareStatement: save(world.sandbox.softwareStatement) })
    expect([(await world.launch()).status(), world.newRequests()]).toEqual(['signedIn', []])
  })
})
