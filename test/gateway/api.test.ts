import { describe, expect, it } from 'vitest'
import { app } from '../../src/gateway/http/app.ts'
import { checkExchange, openApi } from './openapi.ts'
import { createWorld, REDIRECT_URL } from './world.ts'

const TV = { flow: 'second-screen' }

describe('the OpenAPI file', () => {
  it('lists each route that the gateway has, and no other', () => {
    const listed = Object.entries(openApi.paths).flatMap(([path, item]) =>
      Object.keys(item).map((method) => `${method.toUpperCase()} ${path.replace(/{(\w+)}/, ':$1')}`),
    )
    const served = app.routes.filter(({ method }) => !['ALL', 'OPTIONS'].includes(method))
    expect(new Set(listed)).toEqual(new Set(served.map(({ method, path }) => `${method} ${path}`)))
  })

  it('names the base path as its server', async () => {
    expect((await createWorld({ basePath: '/tve/' }).send('/tve/v1/openapi.json')).servers).toEqual([{ url: '/tve' }])
  })

  it('is served, and does not allow an answer with a stray field', async () => {
    expect(JSON.parse((await createWorld().send('/v1/openapi.json')).text)).toEqual(openApi)
    const text = JSON.stringify({ now: 1, result: null, snapshot: { status: 'signedOut' }, accessToken: 'x' })
    expect(checkExchange('/v1/requestors/EXAMPLE/status', { method: 'POST' }, { status: 200, text })).toHaveLength(1)
  })
})

describe('a native app', () => {
  it('signs in on the same device, with as many requests to the service as the client makes', async () => {
    const world = createWorld()
    const { post } = await world.newDevice()
    expect((await post('status', { launch: true })).snapshot).toEqual({ status: 'signedOut' })
    expect(await post('login')).toMatchObject({ status: 202, snapshot: { status: 'choosingProvider' } })
    const { snapshot } = await post('login', { providerId: 'cablevue' })
    expect((await post('return', { url: 'https://example.tv/elsewhere' })).result).toBe(false)
    const back = await post('return', { url: world.sandbox.login(snapshot.url) })
    expect(back).toMatchObject({ status: 200, result: true, snapshot: { status: 'signedIn' } })
    expect((await post('play', { resource: 'news' })).result).toMatchObject({ resource: 'news', source: 'mvpd' })

    expect((await post('status', { launch: true })).snapshot.provider.id).toBe('cablevue')
    expect((await post('provider')).result.id).toBe('cablevue')
    expect((await post('login')).result.providerId).toBe('cablevue')
    expect((await post('metadata', { key: 'TTL_AUTHZ', resource: 'news' })).result.value).toBeGreaterThan(back.now)
    expect(world.sandbox.requests).toHaveLength(6)
  })

  it('is told to come back while the service has no profile, and after the fifth time that there is none', async () => {
    const world = createWorld()
    const { post } = await world.newDevice()
    await post('login', { providerId: 'cablevue' })
    for (const attempt of [1, 2, 3, 4]) {
      const answer = await post('return', { url: REDIRECT_URL, attempt })
      expect(answer).toMatchObject({ status: 202, askAgainInMs: 3000, snapshot: { status: 'signingIn' } })
      await world.clock.advance(3000)
    }
    const { snapshot } = await post('return', { url: REDIRECT_URL, attempt: 5 })
    expect(snapshot).toMatchObject({ status: 'signedOut', error: { code: 'authentication_incomplete' } })
    expect(world.sent('profileForCode')).toHaveLength(5)
  })

  it('finds at its next launch a login that was finished in another browser', async () => {
    const world = createWorld()
    const { post } = await world.newDevice()
    world.sandbox.login((await post('login', { providerId: 'cablevue' })).snapshot.url)
    expect((await post('status', { launch: true })).snapshot.status).toBe('signedIn')
  })

  it('on a TV hears that its code has expired, unless the viewer used it in time', async () => {
    const world = createWorld()
    const [idle, used] = [await world.newDevice(TV), await world.newDevice(TV)]
    await idle.post('login', { providerId: 'cablevue' })
    const { snapshot, askAgainInMs } = await used.post('login', { providerId: 'cablevue' })
    expect(askAgainInMs).toBe(3000)
    world.sandbox.activate(snapshot.code)
    await world.clock.advance(snapshot.expiresAt - world.clock.now() + 1000)
    expect((await idle.post('status')).snapshot).toMatchObject({ status: 'signedOut', error: { code: 'code_expired' } })
    expect((await used.post('status')).snapshot.status).toBe('signedIn')
  })

  it('on a TV keeps its code while polls fail, and is told why', async () => {
    const world = createWorld()
    const { post } = await world.newDevice(TV)
    const { code } = (await post('login', { skipPicker: true })).snapshot
    world.sandbox.setOffline(true)
    expect(await post('status')).toMatchObject({
      askAgainInMs: 3000,
      snapshot: { code, error: { code: 'network_error' } },
    })
  })

  it("gets each refusal with a status of its own, and the provider's text", async () => {
    const world = createWorld()
    const device = await world.newDevice()
    const play = (resource) => device.post('play', { resource })
    expect(await play('news')).toMatchObject({ status: 403, error: { code: 'not_authenticated' } })
    await device.signIn()
    expect(await play('premium')).toMatchObject({
      status: 403,
      error: { code: 'authorization_denied_by_mvpd', details: expect.any(String) },
      snapshot: { status: 'signedIn' },
    })
    world.sandbox.setOffline(true)
    expect(await play('news')).toMatchObject({
      status: 502,
      error: { action: 'retry' },
      snapshot: { status: 'signedIn' },
    })
  })

  it('gets its guide in order, with how long each permit holds', async () => {
    const device = await (await createWorld().newDevice()).signIn()
    const { result, keepForMs } = await device.post('guide', { resources: ['premium', 'news'] })
    expect(result.map(({ authorized }) => authorized)).toEqual([false, true])
    expect(keepForMs.map(Math.sign)).toEqual([0, 1])
  })

  it('logs out while the service is away, which hears of it before the next login', async () => {
    const world = createWorld()
    const device = await (await world.newDevice(TV)).signIn()
    world.sandbox.setOffline(true)
    expect(await device.post('logout')).toMatchObject({ status: 200, snapshot: { status: 'signedOut' } })
    world.sandbox.setOffline(false)
    expect((await device.post('login', { providerId: 'cablevue' })).snapshot.status).toBe('awaitingSecondScreen')
    expect(world.sandbox.profiles()).toEqual([])
  })

  it('stays signed in when the service is away and the store has lost the provider list', async () => {
    const world = createWorld({ sandbox: { lifetimes: { profile: 60 * 86_400_000 } } })
    const device = await (await world.newDevice()).signIn()
    await world.clock.advance(31 * 86_400_000)
    world.sandbox.setOffline(true)
    expect((await device.post('status', { launch: true })).snapshot.status).toBe('signedIn')
  })

  it("is signed in with no login by its platform's identity", async () => {
    const world = createWorld()
    const identity = { platformToken: 'the-living-room-account' }
    const [first, second] = [await world.newDevice(), await world.newDevice()]
    const { snapshot } = await first.post('login', { providerId: 'cablevue', ...identity })
    await first.post('return', { url: world.sandbox.login(snapshot.url), ...identity })
    expect((await second.post('status', { launch: true, ...identity }, 'SISTER')).snapshot.status).toBe('signedIn')
  })
})
