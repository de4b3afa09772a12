// Who a device and its app are at the service.
import { createGateway } from 'tve-enabler/gateway'
import { describe, expect, it } from 'vitest'
import { createWorld, HOME } from './world.ts'

const TV = { flow: 'second-screen' }
const NEWS = { resource: 'news' }

describe("Roku's header", () => {
  const HEADER = 'x-roku-reserved-roku-connect-token'
  const roku = { [HEADER]: 'the-token-of-a-roku-account' }

  it('goes to the endpoints that list it, and signs a second app in', async () => {
    const world = createWorld()
    const first = await (await world.newDevice(TV, HOME, roku)).signIn()
    await first.post('play', NEWS)
    await first.post('guide', { resources: ['news'] })
    const second = await world.newDevice(TV, HOME, roku)
    expect((await second.post('status', { state: '' }, 'SISTER')).snapshot.status).toBe('signedIn')
    await first.post('logout')

    const told = world.sandbox.requests.filter(({ headers }) => headers[HEADER]).map(({ endpoint }) => endpoint)
    expect(new Set(told)).toEqual(new Set(['sessions', 'profiles', 'authorize', 'preauthorize', 'logout']))
    expect(JSON.stringify([world.logged, world.store.calls])).not.toContain(roku[HEADER])
  })

  it('is cut out of an answer that echoes it', async () => {
    const world = createWorld()
    const tv = await (await world.newDevice(TV, HOME, roku)).signIn()
    const body = { action: 'none', status: 400, code: 'echo', message: roku[HEADER] }
    world.sandbox.fault({ endpoint: 'authorize', status: 400, body })
    expect((await tv.post('play', NEWS)).error.message).toBe('[redacted]')
  })

  it.each(['x'.repeat(8193), 'télé'])('is refused when it is no token (%#)', async (token) => {
    const { post } = await createWorld().newDevice(TV, HOME, { [HEADER]: token })
    expect(await post('status')).toMatchObject({ status: 400, error: { message: expect.stringContaining('X-Roku') } })
  })
})

describe("an app's own deviceId", () => {
  const stable = { ...TV, deviceId: 'the-id-from-the-platform' }

  it('is refused unless the operator accepts it', async () => {
    const answer = await createWorld().send('/v1/devices', { method: 'POST', body: JSON.stringify(stable) })
    expect(answer).toMatchObject({ status: 400, error: { message: expect.stringContaining('acceptDeviceIds') } })
  })

  it('is the one that the service gets, so a reinstall earns no new pass', async () => {
    const world = createWorld({ acceptDeviceIds: true })
    async function playWithPass(description) {
      const { post } = await world.newDevice(description)
      await post('login', { providerId: 'temppass' })
      return (await post('play', NEWS)).status
    }
    expect(await playWithPass(stable)).toBe(200)
    expect(world.sent('authorize')[0].headers['ap-device-identifier']).toBe(`fingerprint ${btoa(stable.deviceId)}`)
    await world.clock.advance(6 * 3_600_000)
    expect([await playWithPass(stable), await playWithPass(TV)]).toEqual([403, 200])
  })

  it.each([true, false])("comes from the remote client's option, if acceptDeviceIds is %s", async (acceptDeviceIds) => {
    const world = createWorld({ acceptDeviceIds })
    const tv = world.connect({ deviceId: async () => stable.deviceId })
    tv.setRequestor('EXAMPLE')
    const { value } = await world.until(tv.getMetadata('DEVICEID'))
    expect(value === stable.deviceId).toBe(acceptDeviceIds)
  })

  it("never opens another device's record", async () => {
    const world = createWorld({ acceptDeviceIds: true })
    const owner = await (await world.newDevice(stable)).signIn()
    const stranger = await world.newDevice(stable)
    expect((await stranger.post('status', { state: '' })).snapshot.status).toBe('signedOut')
    expect((await stranger.ofItself('GET')).supportId).not.toBe((await owner.ofItself('GET')).supportId)
    expect((await stranger.post('login', { providerId: 'cablevue' })).status).toBe(202)
    await stranger.post('logout')
    await stranger.ofItself('DELETE')
    expect((await owner.post('play', NEWS)).status).toBe(200)
  })

  it.each(['', ' ', 'x'.repeat(257), 'two\nlines', 7])('must be one line of text (%#)', async (deviceId) => {
    const body = JSON.stringify({ deviceId })
    const { error } = await createWorld({ acceptDeviceIds: true }).send('/v1/devices', { method: 'POST', body })
    expect(error.message).toMatch(/^deviceId must be/)
  })
})

describe('a statement for each requestor', () => {
  /** A gateway on the same store and the same service, with other statements. */
  function redeploy(world, softwareStatement) {
    const gateway = createGateway({ ...world.settings, softwareStatement })
    world.instances.fill(gateway)
  }

  function setUp() {
    const world = createWorld({ pacing: false })
    const [family, other] = [['EXAMPLE', 'SISTER'], ['OTHER']].map((ids) => world.sandbox.softwareStatementFor(...ids))
    return { world, statements: { EXAMPLE: family, SISTER: `${family}\r\n`, OTHER: other } }
  }

  async function signIn(world, tv, requestorId) {
    world.sandbox.activate((await tv.post('login', { providerId: 'fiberline' }, requestorId)).snapshot.code)
    await tv.post('status', {}, requestorId)
  }

  const playsOf = async (tv) => [(await tv.post('play', NEWS)).status, (await tv.post('play', NEWS, 'OTHER')).status]

  it('lets one device sign in to each, with one registration for each statement', async () => {
    const { world, statements } = setUp()
    redeploy(world, statements)
    const tv = await world.newDevice(TV)
    await world.until(Promise.all(['EXAMPLE', 'OTHER'].map((id) => tv.start('providers', {}, id))))
    await signIn(world, tv, 'EXAMPLE')
    await signIn(world, tv, 'OTHER')
    await tv.post('providers', {}, 'SISTER')
    expect(await playsOf(tv)).toEqual([200, 200])
    const sent = world.sent('register').map(({ body }) => JSON.parse(body).software_statement)
    expect(sent).toEqual([statements.EXAMPLE, statements.OTHER])

    await tv.ofItself('DELETE')
    expect(world.sandbox.profiles()).toEqual([])
  })

  it('keeps the sign-ins that were made under one statement, or under earlier ones', async () => {
    const { world, statements } = setUp()
    const tv = await world.newDevice(TV)
    await signIn(world, tv, 'EXAMPLE')
    redeploy(world, statements)
    await signIn(world, tv, 'OTHER')
    expect(await playsOf(tv)).toEqual([200, 200])
    redeploy(world, { ...statements, OTHER: statements.EXAMPLE })
    expect(await playsOf(tv)).toEqual([200, 200])
    redeploy(world, world.sandbox.softwareStatement)
    expect(await playsOf(tv)).toEqual([200, 200])
  })

  it('heals a requestor whose statement was wrong, on a device that is signed in to another', async () => {
    const { world, statements } = setUp()
    redeploy(world, { ...statements, OTHER: world.sandbox.sdkSoftwareStatement })
    const tv = await world.newDevice(TV)
    await signIn(world, tv, 'EXAMPLE')
    expect((await tv.post('providers', {}, 'OTHER')).error.message).toContain('api:client:v2')
    redeploy(world, statements)
    await signIn(world, tv, 'OTHER')
    expect(await playsOf(tv)).toEqual([200, 200])
  })

  it('keeps a sign-in when the one statement is replaced by one for more requestors', async () => {
    const { world, statements } = setUp()
    redeploy(world, statements.EXAMPLE)
    const tv = await world.newDevice(TV)
    await signIn(world, tv, 'EXAMPLE')
    redeploy(world, world.sandbox.softwareStatementFor('EXAMPLE', 'SISTER', 'OTHER'))
    await signIn(world, tv, 'OTHER')
    expect(await playsOf(tv)).toEqual([200, 200])
  })

  it.each([
    [{ EXAMPLE: 'a', SISTER: 'b' }, /^softwareStatement has none for the requestor "OTHER"/],
    [{ EXAMPLE: 'a', SISTER: 'b', OTHER: ' ' }, /^softwareStatement must be/],
    [['a'], /^softwareStatement must be/],
  ])('is refused as %j', (softwareStatement, message) => {
    expect(() => redeploy(createWorld(), softwareStatement)).toThrow(message)
  })
})
