import { describe, expect, it } from 'vitest'
import { ADMIN_TOKEN, createWorld, HOME } from './world.ts'

async function signedInTv(options) {
  const world = createWorld({ pacing: false, ...options })
  const tv = await (await world.newDevice({ flow: 'second-screen', deviceInfo: { model: 'Q80' } })).signIn()
  const { supportId } = await tv.ofItself('GET')
  return { world, tv, supportId, path: `/devices/${supportId}` }
}

async function signInToSister(world, tv) {
  world.sandbox.activate((await tv.post('login', { providerId: 'cablevue', force: true }, 'SISTER')).snapshot.code)
  expect((await tv.post('status', {}, 'SISTER')).snapshot.status).toBe('signedIn')
}

/** What the store still holds of any device, once the locks and limits have run out. */
async function leftInStore({ clock, store }) {
  await clock.advance(3_600_000)
  const keys = new Set(store.calls.map(({ key }) => key).filter((key) => !key.includes(':providers:')))
  return (await Promise.all([...keys].map((key) => store.get(key)))).filter(Boolean)
}

describe('a support id', () => {
  it('stays the same, is that of one device, and is no secret of it', async () => {
    const { world, tv, supportId } = await signedInTv()
    expect(supportId).toMatch(/^\w{4}-\w{4}-\w{4}$/)
    expect((await tv.ofItself('GET')).supportId).toBe(supportId)
    expect((await (await world.newDevice()).ofItself('GET')).supportId).not.toBe(supportId)
    const headers = { Authorization: `Bearer ${supportId}` }
    expect((await world.send('/v1/devices/current', { headers })).status).toBe(401)
  })

  it('comes to the remote client as metadata', async () => {
    const world = createWorld()
    const tv = world.connect()
    tv.setRequestor('EXAMPLE')
    const { value } = await world.until(tv.getMetadata('SUPPORT_ID'))
    expect((await world.admin('GET', `/devices/${value}`)).supportId).toBe(value)
  })

  it('is found as people type it, and a mistake is named', async () => {
    const { world, supportId } = await signedInTv()
    const heard = supportId.replaceAll('0', 'o').replaceAll('1', 'l').toLowerCase()
    for (const typed of [heard, supportId.replaceAll('-', ''), ` ${supportId.replaceAll('-', ' – ')}\r\n`]) {
      expect((await world.admin('GET', `/devices/${encodeURIComponent(typed)}`)).supportId).toBe(supportId)
    }
    expect((await world.admin('GET', `/devices/${supportId.slice(1)}`)).error.message).toContain('twelve')
    expect((await world.admin('GET', '/devices/AAAA-AAAA-AAAA')).status).toBe(404)
  })
})

describe('the support desk', () => {
  it("sees a device's state, and no secret, code, title or attribute", async () => {
    const { world, tv, path } = await signedInTv()
    const { code } = (await tv.post('login', { skipPicker: true, force: true, resource: 'a title' }, 'OTHER')).snapshot
    const { device: logId } = world.logged.at(-1)
    const { result: profile } = await tv.post('profile')
    const shown = await world.admin('GET', path)
    expect(shown).toMatchObject({
      logId,
      deviceId: world.sandbox.profiles()[0].deviceId,
      deviceInfo: { model: 'Q80' },
      requestors: [
        {
          requestorId: 'EXAMPLE',
          status: 'signedIn',
          signIn: { providerId: 'cablevue', expiresAt: new Date(profile.expiresAt).toISOString() },
        },
        { requestorId: 'OTHER', status: 'signedOut', openLogins: [{ flow: 'second-screen' }] },
      ],
    })
    const { clientId, clientSecret, access } = JSON.parse(
      [...world.store.values].find(([key]) => key.includes(':device:'))[1],
    ).registration
    const hidden = [tv.secret, clientId, clientSecret, access.token, code, 'a title', profile.attributes.userID.value]
    for (const secret of hidden) expect(shown.text).not.toContain(secret)
  })

  it('sees why a viewer is signed out', async () => {
    const { world, path } = await signedInTv({ sandbox: { lifetimes: { profile: 3_600_000 } } })
    await world.clock.advance(2 * 3_600_000)
    expect((await world.admin('GET', path)).requestors).toMatchObject([{ status: 'signedOut', reason: 'expired' }])
  })

  it('signs a device out of each requestor, here and at the service, and leaves the others', async () => {
    const { world, tv, path } = await signedInTv()
    await signInToSister(world, tv)
    const other = await (await world.newDevice()).signIn()
    const signedOut = { status: 'signedOut', owedLogouts: [] }
    expect((await world.admin('POST', `${path}/logout`)).requestors).toMatchObject([signedOut, signedOut])
    expect(world.logged.at(-1)).toMatchObject({ route: 'support.logout', status: 200, device: expect.any(String) })
    expect(world.sandbox.profiles()).toHaveLength(1)
    expect(world.sent('logout')[0].headers).not.toHaveProperty('x-forwarded-for')
    expect((await tv.post('play', { resource: 'news' })).error.code).toBe('not_authenticated')
    expect((await other.post('play', { resource: 'news' })).status).toBe(200)
    await world.clock.advance(3000)
    await tv.signIn()
  })

  it('leaves no title in the store when it signs a device out', async () => {
    const world = createWorld()
    const device = await world.newDevice()
    const { snapshot } = await device.post('play', { resource: 'late-show', signIn: true, providerId: 'cablevue' })
    await device.post('return', { url: world.sandbox.login(snapshot.url) })
    await device.post('resume', { state: '', idempotencyKey: 'first' })
    const stored = () => [...world.store.values.values()].join()
    expect(stored()).toContain('late-show')
    await world.admin('POST', `/devices/${(await device.ofItself('GET')).supportId}/logout`)
    expect(stored()).not.toContain('late-show')
  })

  it('sees that a logout is owed while the service is away', async () => {
    const { world, path } = await signedInTv()
    world.sandbox.setOffline(true)
    const { requestors } = await world.admin('POST', `${path}/logout`)
    expect(requestors).toMatchObject([{ status: 'signedOut', owedLogouts: ['cablevue'] }])
  })

  it('erases a device, by force if the service is away', async () => {
    const { world, tv, path } = await signedInTv()
    world.sandbox.setOffline(true)
    expect((await world.admin('DELETE', path)).error.code).toBe('logout_owed')
    expect((await world.admin('DELETE', `${path}?force=yes`)).status).toBe(400)
    expect((await world.admin('DELETE', `${path}?force=true`)).status).toBe(204)
    expect([(await tv.post('status')).status, (await world.admin('GET', path)).status]).toEqual([401, 404])
    expect(await leftInStore(world)).toEqual([])
  })
})

describe('a device that erases itself', () => {
  it.each([{}, { encryptionKeys: [Buffer.alloc(32, 7).toString('base64')] }])(
    'is signed out at the service, and gone from the store (%#)',
    async (options) => {
      const { world, tv } = await signedInTv(options)
      await signInToSister(world, tv)
      expect(await tv.ofItself('DELETE')).toMatchObject({ status: 204, text: '' })
      expect(world.sandbox.profiles()).toEqual([])
      expect(world.sent('logout')[0].headers['x-forwarded-for']).toBe(HOME.ip)
      expect((await tv.ofItself('DELETE')).error.code).toBe('unknown_device')
      expect(await leftInStore(world)).toEqual([])
    },
  )

  it('is signed out at once while the service is away, and erased when it asks again', async () => {
    const { world, tv } = await signedInTv()
    world.sandbox.setOffline(true)
    expect(await tv.ofItself('DELETE')).toMatchObject({ status: 502, error: { code: 'logout_owed', action: 'retry' } })
    expect((await tv.post('profile')).result).toBe(null)
    world.sandbox.setOffline(false)
    await world.clock.advance(60_000)
    expect((await tv.ofItself('DELETE')).status).toBe(204)
    expect(world.sandbox.profiles()).toEqual([])
  })

  it('is not brought back by a play that was under way', async () => {
    const { world, tv } = await signedInTv()
    world.sandbox.fault({ endpoint: 'authorize', delayMs: 5000 })
    const play = tv.start('play', { resource: 'news' })
    await world.clock.advance(0)
    expect((await tv.ofItself('DELETE')).status).toBe(204)
    expect((await world.until(play)).status).toBe(401)
    expect(await leftInStore(world)).toEqual([])
  })

  it('needs nothing of the service if it was never used', async () => {
    const world = createWorld()
    expect((await (await world.newDevice()).ofItself('DELETE')).status).toBe(204)
    expect([world.sandbox.requests, await leftInStore(world)]).toEqual([[], []])
  })
})

describe('the admin routes', () => {
  const routesOf = (path) => [
    ['GET', path],
    ['POST', `${path}/logout`],
    ['DELETE', path],
  ]

  it("take the admin token, and neither a device's secret nor a part of the token", async () => {
    const { world, tv, path } = await signedInTv()
    for (const token of ['', tv.secret, ADMIN_TOKEN.slice(0, -1)]) {
      for (const route of routesOf(path)) {
        expect((await world.admin(...route, { Authorization: `Bearer ${token}` })).status).toBe(401)
      }
    }
    expect((await tv.post('play', { resource: 'news' })).status).toBe(200)
    expect(JSON.stringify(world.logged)).not.toContain(ADMIN_TOKEN.slice(0, -1))
  })

  it('for support are off without a token', async () => {
    const { world, path } = await signedInTv({ adminToken: undefined })
    expect(await world.admin('GET', path, {})).toMatchObject({
      status: 403,
      error: { message: expect.stringContaining('adminToken') },
    })
    expect((await world.admin('GET', '/ready', {})).status).toBe(200)
  })

  it('do not answer on the public port, nor the public ones on theirs', async () => {
    const { world, path } = await signedInTv()
    const headers = { Authorization: `Bearer ${ADMIN_TOKEN}` }
    for (const [method, route] of [...routesOf(path), ['GET', '/metrics']]) {
      for (const prefix of ['', '/v1', '/admin']) {
        expect((await world.send(prefix + route, { method, headers })).error.code).toBe('not_found')
      }
    }
    expect((await world.admin('POST', '/v1/devices')).status).toBe(404)
  })
})
