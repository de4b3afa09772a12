// Apps get rolled back, and apps of two releases may share a store.
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { createDevice, DAY, MINUTE, plainStorage, TV } from '../support/device.ts'
import { refusedByVersion1 } from './version-1.ts'

const BASE_URL = 'https://sandbox.invalid'
const MAIN_KEY = `tve-enabler:${BASE_URL}`

const refusedIn = (items) => [...items].flatMap(([key, value]) => refusedByVersion1(BASE_URL, key, value))

/** A device that keeps each text that was ever written. */
function recordingDevice() {
  const storage = plainStorage()
  const written = []
  const setItem = (key, value) => (written.push([key, value]), storage.setItem(key, value))
  const records = (kind) => JSON.parse(storage.items.get(MAIN_KEY)).records.filter((record) => record.kind === kind)
  return { world: createDevice({ storage: { ...storage, setItem } }), written, records }
}

describe("format version 1's reader", () => {
  it('accepts the store that its release wrote', () => {
    const { items } = JSON.parse(readFileSync(new URL('../fixtures/store-version-1.json', import.meta.url), 'utf8'))
    expect([Object.keys(items), refusedIn(Object.entries(items))]).toEqual([expect.arrayContaining([MAIN_KEY]), []])
  })

  it.each([
    ['a new kind of record', { version: 1, records: [{ kind: 'openLogin' }] }],
    ['a record that has lost a field', { version: 1, records: [{ kind: 'logout', count: 1 }] }],
    ['a later version', { version: 2, records: [] }],
  ])('refuses %s', (_, store) => {
    expect(refusedIn([[MAIN_KEY, JSON.stringify(store)]])).toHaveLength(1)
  })
})

describe('a store that this release writes', () => {
  it('is whole to that reader with logins open, one of them for a waiting play', async () => {
    const { world, written, records } = recordingDevice()
    const [first, second, tv] = [await world.launch(), await world.launch(), await world.launch(TV)]
    await world.returnEarly(first)
    await world.pressPlay(second, 'movies')
    second.setSelectedProvider('skyband')
    await world.clock.advance(0)
    expect(records('login').at(-1)).toMatchObject({ providerId: 'skyband', url: second.getSnapshot().url })
    tv.getAuthentication({ skipPicker: true }).catch(() => {})
    await world.clock.advance(0)
    expect(records('login').at(-1)).toMatchObject({ code: tv.getSnapshot().code })
    expect(refusedIn(written)).toEqual([])
  })

  it('is whole to it when a login has finished, and its play is yet to be resumed', async () => {
    const { world, written } = recordingDevice()
    const app = await world.launch()
    await world.pressPlay(app, 'movies')
    app.setSelectedProvider('cablevue')
    await world.clock.advance(0)
    const returnUrl = world.sandbox.login(app.getSnapshot().url)
    const back = await world.relaunch(app)
    await world.finish(back.handleExternalURL(returnUrl))
    expect((await world.finish(back.resumeAuthorization())).resource).toBe('movies')
    expect(refusedIn(written)).toEqual([])
  })

  it('is whole to it with replaced sign-ins, and shows it only the new one', async () => {
    const { world, written, records } = recordingDevice()
    const app = await world.signedIn({ providerId: 'temppass' })
    await app.play()
    await app.signIn('cablevue', { force: true })
    await app.signIn('skyband', { force: true })
    expect([records('token').map(({ providerId }) => providerId), records('owedLogout')]).toEqual([['skyband'], []])
    expect(refusedIn(written)).toEqual([])
  })

  it('is whole to it with a wrong clock and a logout that is owed', async () => {
    const { world, written, records } = recordingDevice()
    const clock = world.wrongClock(-365 * DAY)
    const app = await world.signedIn({ clock })
    clock.offsetMs = 0
    await world.foreground(app)
    await world.clock.advance(MINUTE)
    world.sandbox.setOffline(true)
    await app.signOut()
    expect([records('owedLogout').length, refusedIn(written)]).toEqual([1, []])
  })
})
