import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, plainStorage, signInOf } from '../../support/device.ts'

const never = () => new Promise(() => {})
const broken = () => Promise.reject(new Error('The storage is busy.'))

describe("the device's storage", () => {
  it.each([
    ['never answers', { getItem: never, setItem: never, removeItem: never }],
    ['never ends a write', { setItem: never }],
    ['cannot be read', { getItem: broken }],
    ['is full', { setItem: broken }],
  ])('%s, and the viewer signs in and plays all the same, with LS011', async (_, faults) => {
    const world = createDevice({ storage: { ...plainStorage(), ...faults } })
    const app = await world.launch({ flow: 'second-screen' })
    const login = app.getAuthentication({ skipPicker: true })
    await world.clock.advance(MINUTE)
    world.sandbox.activate(app.getSnapshot().code, { providerId: 'cablevue' })
    await world.finish(login)
    expect((await app.play()).resource).toBe('news')
    expect(app.statusIds()).toContain('LS011')
  })

  it('has a lock that is never given, and the viewer still plays', async () => {
    const world = createDevice({ storage: { ...plainStorage(), withLock: never } })
    const app = await world.launch({ flow: 'second-screen' })
    const play = app.getAuthorization('news')
    app.setSelectedProvider('cablevue')
    await world.clock.advance(MINUTE)
    world.sandbox.activate(app.getSnapshot().code)
    expect((await world.finish(play)).resource).toBe('news')
  })

  it.each([1, 2])('fails its first %i writes, and the sign-in is there at the next launch', async (failures) => {
    const storage = plainStorage()
    const setItem = (key, value) => (failures-- > 0 ? broken() : storage.setItem(key, value))
    const world = createDevice({ storage: { ...storage, setItem } })
    expect(signInOf(await world.relaunch(await world.signedIn()))).toBe('cablevue')
  })

  it('cannot be read at one launch, which leaves the sign-in for the next', async () => {
    const world = createDevice({ storage: plainStorage() })
    const blind = await world.relaunch(await world.signedIn(), { storage: { ...world.storage, getItem: broken } })
    await world.clock.advance(MINUTE)
    expect(signInOf(await world.relaunch(blind))).toBe('cablevue')
  })
})
