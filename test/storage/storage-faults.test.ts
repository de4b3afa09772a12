import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { createWorld, plainStorage } from '../support/world.ts'

const KEY = 'tve-enabler:https://sandbox.invalid'
const SIGN_INS = { EXAMPLE: 'cablevue', SISTER: 'solonet', OTHER: 'fiberline' }
const fail = () => {
  throw new DOMException('A message that quotes the data.', 'QuotaExceededError')
}

async function threeSignIns() {
  const world = createWorld({ storage: plainStorage() })
  for (const [requestorId, providerId] of Object.entries(SIGN_INS)) {
    const app = await world.signedIn({ requestorId, providerId })
    await app.play()
    app.stop()
  }
  const copyWith = (key, text) => plainStorage(new Map([...world.storage.items, [key, text]]))
  const statusOf = async (storage, requestorId) => {
    const app = await world.launch({ storage, requestorId })
    const status = app.status()
    app.stop()
    return status
  }
  return { world, text: world.storage.items.get(KEY), copyWith, statusOf }
}

describe('a storage that fails', () => {
  it.each([
    ['throws on each call', { getItem: fail, setItem: fail, removeItem: fail }],
    ['is full', { ...plainStorage(), setItem: async () => fail() }],
    ['cannot lock', { ...plainStorage(), withLock: async () => fail() }],
    ['cannot be watched', { ...plainStorage(), watch: fail }],
  ])('leaves the client working in memory when it %s, and is reported once', async (_, storage) => {
    const world = createWorld({ storage })
    const app = await world.launch()
    await app.signIn()
    await app.play()
    expect(world.newRequests()).toHaveLength(6)
    await app.signOut()
    expect([app.status(), app.statusIds()]).toEqual(['signedOut', ['LS011']])
    const [[{ error }]] = app.callsOf('status')
    expect(error).toMatchObject({ code: 'storage_error', message: expect.stringContaining('QuotaExceededError') })
    expect(error.message).not.toContain('quotes the data')
  })

  it.each(['getItem', 'setItem', 'withLock'])('holds nothing up for long when %s never answers', async (method) => {
    const world = createWorld({ storage: { ...plainStorage(), [method]: () => new Promise(() => {}) } })
    const app = await world.launch()
    const launchedAt = world.clock.now()
    await app.signIn('fiberline')
    await app.play()
    expect(world.clock.now()).toBe(launchedAt)
    await app.signOut()
    expect([app.statusIds(), world.sandbox.profiles()]).toEqual([['LS011'], []])
  })

  it('is never overwritten after a read that failed', async () => {
    const { world } = await threeSignIns()
    const before = new Map(world.storage.items)
    const app = await world.launch({ storage: { ...world.storage, getItem: fail } })
    await app.signIn('skyband')
    await app.play()
    expect(world.storage.items).toEqual(before)
  })

  it('gets what it missed once it works again', async () => {
    const world = createWorld({ storage: plainStorage() })
    const storage = { ...world.storage, setItem: fail }
    const app = await world.signedIn({ storage })
    storage.setItem = world.storage.setItem
    await world.finish(app.setRequestor('EXAMPLE'))
    expect((await (await world.launch()).play()).source).toBe('mvpd')
  })
})

describe('stored text', () => {
  it('from a newer format version is never overwritten', async () => {
    const { world, text, copyWith } = await threeSignIns()
    const newer = text.replace('"version":1', '"version":999')
    const storage = copyWith(KEY, newer)
    const app = await world.launch({ storage })
    await app.signIn()
    await app.signOut()
    expect(storage.items.get(KEY)).toBe(newer)
    expect(app.callsOf('status')[0][0]).toMatchObject({ errorId: 'LS011', message: expect.stringMatching(/Upgrade/) })
  })

  it.each([
    ['a BOM and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`],
    ['indentation', (text) => JSON.stringify(JSON.parse(text), null, 2)],
    ['fields that are unknown', (text) => text.replaceAll('{"', '{"note":1,"')],
  ])('reads the same with %s', async (_, rewrite) => {
    const { world, text, copyWith } = await threeSignIns()
    const app = await world.launch({ storage: copyWith(KEY, rewrite(text)) })
    expect([app.status(), app.statusIds()]).toEqual(['signedIn', []])
  })

  it('that is damaged is mended, with a copy kept until the next logout', async () => {
    const { world, text, copyWith } = await threeSignIns()
    const damaged = text.replace('"providerId":"solonet"', '"providerId":')
    const storage = copyWith(KEY, damaged)
    const app = await world.launch({ storage })
    expect([app.status(), app.statusIds(), storage.items.get(`${KEY}:damaged`)]).toEqual([
      'signedIn',
      ['LS011'],
      damaged,
    ])
    expect((await world.launch({ storage })).statusIds()).toEqual([])
    await app.signOut()
    expect(storage.items.has(`${KEY}:damaged`)).toBe(false)
  })

  it('loses nothing when its line breaks are damaged', async () => {
    const { text, copyWith, statusOf } = await threeSignIns()
    const storage = copyWith(KEY, text.replaceAll(',\n', ',\0'))
    for (const requestorId in SIGN_INS) expect(await statusOf(storage, requestorId)).toBe('signedIn')
  })

  it('never loses a sign-in to damage in a neighbouring record', async () => {
    const { text, copyWith, statusOf } = await threeSignIns()
    const lines = text.split('\n')
    const victims = lines.flatMap((line, index) => (/"kind":"(token|choice)"/.test(line) ? [index] : []))
    const junk = fc.oneof(fc.string({ unit: 'binary' }), fc.json(), fc.constantFrom('"', '\n', '},{', ']}', '\\'))
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...victims), fc.nat(), fc.nat(60), junk, async (victim, at, cut, inserted) => {
        const line = lines[victim]
        const start = at % line.length
        const damaged = lines.with(victim, line.slice(0, start) + inserted + line.slice(start + cut))
        const storage = copyWith(KEY, damaged.join('\n'))
        for (const requestorId of Object.keys(SIGN_INS)) {
          if (line.includes('"token"') && line.includes(requestorId)) continue
          expect(await statusOf(storage, requestorId)).toBe('signedIn')
        }
      }),
      { seed: 20261221, numRuns: 60 },
    )
  })

  it('of any kind, under any key, causes nothing worse than LS011 and a new login', async () => {
    const { world, copyWith } = await threeSignIns()
    const kinds = fc.constantFrom('device', 'registration', 'token', 'login', 'logout', '__proto__', 'constructor')
    const records = fc.array(fc.oneof(fc.jsonValue(), fc.record({ kind: kinds, id: fc.jsonValue() })), { maxLength: 4 })
    const texts = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.json(),
      fc.record({ version: fc.oneof(fc.constant(1), fc.jsonValue()), records }).map((value) => JSON.stringify(value)),
    )
    const keys = [KEY, `${KEY}:providers(EXAMPLE)`, `${KEY}:authorizations(EXAMPLE)`]
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...keys), texts, async (key, text) => {
        const app = await world.launch({ storage: copyWith(key, text) })
        await app.signIn()
        await app.play()
        app.stop()
        expect(app.statusIds().filter((id) => id !== 'LS011' && id !== 'N001')).toEqual([])
      }),
      {
        seed: 20261221,
        numRuns: 100,
        examples: [
          [KEY, '{"version":1,"records":[{"kind":"device","id":""}]}'],
          [KEY, '{"version":{"toString":0},"records":[]}'],
        ],
      },
    )
  })
})
