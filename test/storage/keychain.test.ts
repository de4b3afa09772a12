import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import fc from 'fast-check'
import { keychainStorage, memoryStorage } from 'tve-enabler'
import { describe, expect, it, vi } from 'vitest'
import { createWorld } from '../support/world.ts'

/** Keeps the rules of expo-secure-store, and holds UTF-8. After `writesLeft` writes, its process is dead. */
function keychain(items = new Map(), writesLeft = Infinity) {
  function check(key, isWrite) {
    if (!/^[\w.-]+$/.test(key)) throw new Error('Invalid key')
    if (isWrite) writesLeft--
    if (writesLeft < 0) throw new Error('Crashed')
  }
  return {
    items,
    hasCrashed: () => writesLeft < 0,
    getItem: async (key) => (check(key, false), items.get(key) ?? null),
    removeItem: async (key) => (check(key, true), void items.delete(key)),
    async setItem(key, value) {
      if (Buffer.byteLength(value) > 2048) throw new Error('Value too large')
      check(key, true)
      items.set(key, Buffer.from(value).toString())
    },
  }
}

const reopen = (items) => keychainStorage(keychain(items))
const put = async (storage, key, value) => (value === null ? storage.removeItem(key) : storage.setItem(key, value))

const seeded = { seed: 20_260_101, numRuns: 100 }
const awkward = fc.constantFrom(
  'a',
  '.',
  '_',
  '_002e',
  '.header',
  '.1.0',
  '%',
  '%0041',
  'é',
  '📺',
  '\ud800',
  '\0',
  '\n',
)
const text = fc.string({ unit: awkward, maxLength: 4 })
const value = fc
  .tuple(text, fc.constantFrom(0, 1, 1995, 2000, 2001, 4000, 7000), text)
  .map(([filler, length, end]) => ''.padEnd(length, `${filler}-filler-`) + end)

describe('keychainStorage', () => {
  it('keeps a sign-in over a restart in a keychain that limits keys and values, until the logout', async () => {
    const { items } = keychain()
    const world = createWorld()
    const first = await world.launch({ storage: reopen(items) })
    await first.signIn()
    await first.play()
    first.stop()

    const second = await world.launch({ storage: reopen(items) })
    expect(second.status()).toBe('signedIn')
    await second.play()
    void second.logout().catch(() => {})
    await world.clock.advance(60_000)
    second.stop()
    expect((await world.launch({ storage: reopen(items) })).status()).toBe('signedOut')
    expect([...first.statusIds(), ...second.statusIds()]).not.toContain('LS011')
  })

  it('keeps any text under any key, apart from all others', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(text, fc.option(value)), { size: 'medium', maxLength: 20 }),
        async (writes) => {
          const { items } = keychain()
          const storage = reopen(items)
          await Promise.all(writes.map(([key, written]) => put(storage, key, written)))
          for (const [key, last] of new Map(writes)) expect(await reopen(items).getItem(key)).toBe(last)
          for (const [key] of writes) await storage.removeItem(key)
          expect(items.size).toBe(0)
        },
      ),
      seeded,
    )
  })

  it('leaves the old or the new value after a crash at each write, and nothing behind after the next', async () => {
    const steps = fc.array(fc.tuple(fc.option(value, { freq: 4 }), fc.nat()), { minLength: 2, maxLength: 5 })
    await fc.assert(
      fc.asyncProperty(steps, async (history) => {
        let before = { items: new Map(), held: null }
        for (const [next, choice] of history) {
          const outcomes = []
          for (let writes = 0, hasCrashed = true; hasCrashed; writes++) {
            const store = keychain(new Map(before.items), writes)
            const isAcknowledged = await put(keychainStorage(store), 'key', next).then(
              () => true,
              () => false,
            )
            hasCrashed = store.hasCrashed()
            const held = await reopen(store.items).getItem('key')
            expect(isAcknowledged || !hasCrashed ? [next] : [before.held, next]).toContain(held)
            outcomes.push({ items: store.items, held })

            for (const last of ['short', null]) {
              const items = new Map(store.items)
              await put(reopen(items), 'key', last)
              expect(items.size).toBe(last ? 2 : 0)
            }
          }
          // The history goes on from one of these crashes, so that they pile up.
          before = outcomes[choice % outcomes.length]
        }
      }),
      seeded,
    )
  })

  it('reads one whole value while another process replaces it', async () => {
    const store = keychain()
    const other = reopen(store.items)
    await other.setItem('key', 'a'.repeat(5000))
    const { getItem } = store
    vi.spyOn(store, 'getItem').mockImplementationOnce(async (key) => {
      const header = await getItem(key)
      await other.setItem('key', 'b'.repeat(3000))
      return header
    })
    expect(await keychainStorage(store).getItem('key')).toBe('b'.repeat(3000))
  })

  it('lets the client report a part that the keychain lost, and store a sign-in again', async () => {
    const { items } = keychain()
    const world = createWorld()
    const first = await world.launch({ storage: reopen(items) })
    await first.signIn()
    first.stop()
    for (const key of items.keys()) if (/\.[01]\.0$/.test(key)) items.delete(key)

    const second = await world.launch({ storage: reopen(items) })
    expect(second.statusIds()).toContain('LS011')
    await second.signIn()
    second.stop()
    expect((await world.launch({ storage: reopen(items) })).status()).toBe('signedIn')
  })

  it('opens version 1 of its format, and leaves a newer one untouched', async () => {
    const items = new Map([
      ['a_003ab.header', 'version 1, generation 7, parts 2'],
      ['a_003ab.1.0', 'T%00'],
      ['a_003ab.1.1', 'e9l%00e9'],
      ['newer.header', 'version 2'],
    ])
    const storage = reopen(items)
    expect(await storage.getItem('a:b')).toBe('Télé')
    for (const call of [storage.getItem('newer'), storage.setItem('newer', 'x'), storage.removeItem('newer')]) {
      await expect(call).rejects.toMatchObject({ code: 'storage_error', message: expect.stringMatching(/Upgrade/) })
    }
    expect(items.get('newer.header')).toBe('version 2')
  })

  it("passes on the store's lock and watch, and is one adapter for one store", async () => {
    const store = { ...memoryStorage(), withLock: vi.fn((_name, work) => work()) }
    const storage = keychainStorage(store)
    const onChange = vi.fn()
    storage.watch!(onChange)
    await storage.withLock!('name', async () => storage.setItem('key', 'value'))
    expect(store.withLock).toHaveBeenCalledOnce()
    expect(onChange).toHaveBeenCalled()
    expect(keychainStorage(store)).toBe(storage)
    expect(keychainStorage(keychain()).withLock).toBeUndefined()
  })

  it('names what is missing when it is given expo-secure-store itself', () => {
    const SecureStore = { getItem() {}, setItem() {}, deleteItemAsync() {} }
    expect(() => keychainStorage(SecureStore as never)).toThrow(/was given no removeItem/)
    expect(() => keychainStorage(undefined as never)).toThrow(/was given no getItem/)
  })

  it('adds nothing to an app that does not import it', () => {
    function bytesIn(name) {
      const stdin = {
        contents: `export { ${name} } from './index.ts'`,
        resolveDir: fileURLToPath(new URL('../../src', import.meta.url)),
      }
      const { metafile } = buildSync({ stdin, bundle: true, format: 'esm', write: false, metafile: true })
      return Object.values(metafile.outputs)[0].inputs['adapters/storage/keychain.ts']?.bytesInOutput ?? 0
    }
    expect(bytesIn('keychainStorage')).toBeGreaterThan(0)
    expect(bytesIn('createAccessEnabler')).toBe(0)
  })
})
