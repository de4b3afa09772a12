import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { createVirtualClock } from 'tve-enabler/sandbox'
import { describe, expect, it } from 'vitest'
import { encryptedStore } from '../../adapters/gateway-store/encrypted.ts'
import { storeContract } from './store-contract.ts'
import { createWorld, GATEWAY_URL, HOME } from './world.ts'

const [OLD, NEW] = [1, 2].map((byte) => Buffer.alloc(32, byte).toString('base64'))
const DAY = 86_400_000

/** A device that signed in at a gateway with those keys, and a way to play at one with others. */
async function signedIn(encryptionKeys) {
  const world = createWorld({ encryptionKeys })
  const { secret } = await (await world.newDevice()).signIn()
  const [key] = [...world.store.values.keys()].filter((key) => /:device:[^:]+$/.test(key))
  async function playWith(encryptionKeys, route = 'play', body = '{"resource":"news"}') {
    const request = new Request(`${GATEWAY_URL}/v1/requestors/EXAMPLE/${route}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${secret}` },
      body,
    })
    return (await world.until(createGateway({ ...world.settings, encryptionKeys }).fetch(request, HOME))).status
  }
  return { ...world, key, playWith, stored: () => world.store.get(key) }
}

describe('an encrypted store', () => {
  const clock = createVirtualClock()
  storeContract(() => encryptedStore(memoryGatewayStore({ clock }), [NEW, OLD]), clock.advance)

  it('writes over a plain or an older value that was read, and over no other', async () => {
    const plain = memoryGatewayStore({ clock })
    const [before, after] = [[OLD], [NEW, OLD]].map((keys) => encryptedStore(plain, keys))
    await plain.swap('a', null, 'one', DAY)
    await before.swap('b', null, 'one', DAY)
    for (const key of ['a', 'b']) {
      expect(await after.swap(key, 'other', 'two', DAY)).toEqual({ swapped: false, current: 'one' })
      expect(await after.swap(key, 'one', 'two', DAY)).toEqual({ swapped: true })
      expect(await encryptedStore(plain, [NEW]).get(key)).toBe('two')
    }
  })
})

describe('encryptionKeys', () => {
  it('open a plain record, and encrypt it at its next write', async () => {
    const { playWith, stored } = await signedIn(undefined)
    expect(await stored()).toContain('cablevue')
    expect(await playWith([NEW])).toBe(200)
    expect(await stored()).not.toContain('cablevue')
  })

  it('add no call to the store, and send it no plain text', async () => {
    const callsOfPlay = async (keys) => {
      const { playWith, store } = await signedIn(keys)
      store.calls.length = 0
      await playWith(keys)
      return store.calls.filter(({ key }) => key.includes(':device:'))
    }
    const [plain, encrypted] = [await callsOfPlay(undefined), await callsOfPlay([NEW])]
    expect(encrypted.map(({ method }) => method)).toEqual(plain.map(({ method }) => method))
    expect([plain, encrypted].map((calls) => JSON.stringify(calls).includes('cablevue'))).toEqual([true, false])
  })

  it('rotate with instances on either side of each step', async () => {
    const { playWith } = await signedIn([OLD])
    const steps = [[OLD], [OLD, NEW], [NEW, OLD], [NEW]]
    for (const [step, keys] of steps.slice(1).entries()) {
      expect([await playWith(keys), await playWith(steps[step]), await playWith(keys)]).toEqual([200, 200, 200])
    }
  })

  it.each([
    ['another key', [NEW], /key [\da-f]{8}, which is not among the encryptionKeys/],
    ['no key', undefined, /encryptionKeys/],
  ])('make a record a 503 for an instance with %s, and it stays whole', async (_, keys, cause) => {
    const { playWith, stored, logged } = await signedIn([OLD])
    const before = await stored()
    expect([await playWith(keys), await playWith(keys, 'logout', '{}')]).toEqual([503, 503])
    expect(logged.at(-1).cause).toMatch(cause)
    expect(await stored()).toBe(before)
    expect(await playWith([NEW, OLD])).toBe(200)
  })

  it('make a record that was changed, cut short or copied from another device a 503', async () => {
    const { playWith, stored, store, key, newDevice } = await signedIn([OLD])
    await newDevice()
    const whole = await stored()
    const another = [...store.values].findLast(([name]) => name !== key && /:device:[^:]+$/.test(name))[1]
    const changed = whole.slice(0, 99) + (whole[99] === 'A' ? 'B' : 'A') + whole.slice(100)
    for (const text of [changed, whole.slice(0, -40), whole.slice(0, 40), another]) {
      await store.swap(key, await stored(), text, DAY)
      expect(await playWith([OLD])).toBe(503)
    }
  })

  it('leave the provider list open, so that a lost key does not stop new devices', async () => {
    const { settings, until } = await signedIn([OLD])
    const world = createWorld({ ...settings, encryptionKeys: [NEW] })
    const device = await until(world.newDevice())
    expect((await until(device.start('providers'))).status).toBe(200)
  })

  it.each([[[]], [['']], [[OLD.slice(20)]], [['01'.repeat(32)]], [OLD]])(
    'are refused as %j, and not quoted',
    (encryptionKeys) => {
      expect(() => createWorld({ encryptionKeys })).toThrow(/^encryptionKeys must be [^=]*rand -base64 32\.$/)
    },
  )
})
