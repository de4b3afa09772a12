import { describe, expect, it } from 'vitest'
import { createWorld, isRemote, MINUTE, plainStorage } from '../../support/world.ts'

const isDeeplyFrozen = (value) =>
  typeof value !== 'object' || (Object.isFrozen(value) && Object.values(value ?? {}).every(isDeeplyFrozen))

async function wholeJourney(options = {}) {
  const world = createWorld({ storage: plainStorage() })
  world.sandbox.setLatency(10)
  const app = world.create(options)
  const snapshots = []
  app.subscribe((snapshot) => snapshots.push(snapshot))
  await world.finish(app.setRequestor('EXAMPLE'))
  const play = app.getAuthorization('news')
  await world.clock.advance(100)
  app.setSelectedProvider('cablevue')
  await world.clock.advance(100)
  app.handleExternalURL(world.sandbox.login(app.getSnapshot().url))
  const { mediaToken } = await world.finish(play)
  await app.signOut()
  return { world, app, snapshots, mediaToken }
}

describe('the snapshot', () => {
  it('tells the whole journey, in plain frozen data, with no repeat', async () => {
    const { snapshots } = await wholeJourney()
    expect(snapshots.map(({ status }) => status).join(' ')).toBe(
      'idle initializing signedOut signingIn choosingProvider signingIn navigating signingIn signedIn signingOut signingOut signedOut',
    )
    expect(JSON.parse(JSON.stringify(snapshots))).toStrictEqual(snapshots)
    expect(snapshots.every(isDeeplyFrozen)).toBe(true)
  })

  it('stays the same object while nothing in it changes', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const before = app.getSnapshot()
    await app.play()
    await app.refreshProfile()
    await world.finish(app.setRequestor('EXAMPLE'))
    await world.clock.advance(MINUTE)
    expect(app.getSnapshot()).toBe(before)
    if (!isRemote) expect(app.actor.getSnapshot().context.snapshot).toBe(before)
  })

  it('reaches a listener at once, and no more after it has left', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const seen = []
    app.subscribe(({ status }) => seen.push(status))()
    await app.signOut()
    expect(seen).toEqual(['signedIn'])
  })
})

describe('secrets', () => {
  it('reach no snapshot, status report or inspection event', async () => {
    const seen = new Set()
    const collect = (value) => {
      if (seen.has(value)) return
      seen.add(value)
      if (typeof value === 'object' && value) Object.values(value).forEach(collect)
    }
    const sso = { platformToken: 'a-platform-identity' }
    const inspect = ({ event, snapshot }) => collect([event, snapshot?.context, snapshot?.output])
    const { world, app, snapshots, mediaToken } = await wholeJourney({ sso, inspect })
    collect([snapshots, app.callsOf('status')])

    const stored = [...world.storage.items].join()
    const [, ...credentials] = (
      isRemote ? /remote:[^,]+\.tv,([\w-]+)/ : /"clientSecret":"(.+?)".*?"token":"(.+?)"/
    ).exec(stored)
    const texts = [...seen].filter((value) => typeof value === 'string').join()
    expect(texts).toContain('CableVue')
    for (const secret of [...credentials, mediaToken, sso.platformToken, world.sandbox.softwareStatement]) {
      expect(texts).not.toContain(secret)
    }
  })

  it('are taken out of an error that echoes them', async () => {
    const world = createWorld()
    const app = await world.signedIn()
    const { authorization } = world.sandbox.requests.at(-1).headers
    world.sandbox.fault({ status: 400, body: { code: 'odd', message: `Saw ${authorization}` } })
    expect((await world.failure(app.checkAuthorization('news'))).message).toBe('Saw Bearer [redacted]')
  })

  it("are not taken over from an adapter's own error", async () => {
    const world = createWorld()
    const app = world.create({ http: (request) => Promise.reject(new Error(request.body)) })
    const error = await world.failure(app.setRequestor('EXAMPLE'))
    expect(`${error.stack} ${JSON.stringify(error)} ${error.cause}`).not.toContain(world.sandbox.softwareStatement)
  })
})
