import { importTrace } from 'tve-enabler/inspect'
import { createRecorder } from 'tve-enabler/recorder'
import { describe, expect, it } from 'vitest'
import { createWorld, plainStorage, SECOND } from '../support/world.ts'
import { record } from './recording.ts'

const KEY = 'tve-enabler.trace'

function sessionStorage(items = new Map()) {
  return { items, getItem: (key) => items.get(key) ?? null, setItem: (key, value) => void items.set(key, value) }
}

const urlsOf = ({ entries }) => entries.flatMap(({ url }) => url?.split('/EXAMPLE/')[1] ?? [])
const fail = () => {
  throw new Error('The storage is blocked.')
}

describe.each([
  ['a synchronous storage', sessionStorage],
  ['an asynchronous storage', plainStorage],
])('a trace in %s', (_, createStorage) => {
  it('goes on across a redirect, and is stored without its secrets', async () => {
    const { clock, sandbox, launch, finish } = createWorld()
    const storage = createStorage()
    async function load() {
      const recorder = createRecorder({ clock, storage })
      return { recorder, app: await launch({ inspect: recorder.inspect, http: recorder.wrapHttp(sandbox.http) }) }
    }

    const before = await load()
    const { url } = await before.app.beginLogin()
    // The page leaves with no warning, and with no time for a timer.
    const left = new Map(storage.items)
    before.app.stop()
    await clock.advance(10 * SECOND)
    left.forEach((value, key) => storage.items.set(key, value))
    const after = await load()
    await finish(after.app.handleExternalURL(sandbox.login(url)))
    const { mediaToken } = await after.app.play()
    await clock.advance(2 * SECOND)

    const trace = importTrace(after.recorder.exportTrace())
    const [restart] = trace.marks
    expect(trace.marks).toEqual([expect.objectContaining({ restart: true })])
    expect(urlsOf({ entries: trace.entries.filter(({ id }) => id < restart.id) })).toContain('sessions')
    expect(urlsOf({ entries: trace.entries.filter(({ id }) => id > restart.id) })).toContain('profiles/code/[redacted]')
    expect(trace.charts.filter(({ id }) => id === 'system')).toHaveLength(1)
    const stored = storage.items.get(KEY)
    expect(importTrace(stored)).toEqual(trace)
    for (const secret of [url.split('/').pop(), mediaToken.slice(0, 40)]) expect(stored).not.toContain(secret)
  })
})

describe('a stored trace', () => {
  it('keeps to its share of the quota, and still opens', async () => {
    const storage = sessionStorage()
    const { actor, clock } = record(undefined, { storage })
    for (let count = 0; count < 900; count++) actor.send({ type: 'debug.note', resource: `${count} `.repeat(100) })
    await Promise.resolve()
    clock.increment(2 * SECOND)
    const stored = storage.items.get(KEY)
    expect(stored.length).toBeLessThan(210_000)
    expect(importTrace(stored).entries.at(-1).data.resource).toContain('899')
    expect(importTrace(stored).earlier).toHaveLength(1)
  })

  it.each(['{"format":', 'null', '[]', '{"format":"tve-enabler-trace","version":1,"entries":[{}]}'])(
    'is started anew when the storage holds %s',
    async (damaged) => {
      const storage = sessionStorage(new Map([[KEY, damaged]]))
      record(undefined, { storage })
      await Promise.resolve()
      expect(importTrace(storage.items.get(KEY)).entries).toHaveLength(1)
    },
  )

  it('of a later release is left as it is', async () => {
    const later = '{"format":"tve-enabler-trace","version":2}'
    const storage = sessionStorage(new Map([[KEY, later]]))
    const { recorder } = record(undefined, { storage })
    await Promise.resolve()
    expect([storage.items.get(KEY), recorder.getTrace().entries.length]).toEqual([later, 1])
  })

  it.each([
    ['throws as it reads', { getItem: fail, setItem: fail }],
    ['throws as it writes', { getItem: () => null, setItem: fail }],
    ['rejects', { getItem: async () => null, setItem: async () => fail() }],
    ['never answers', { getItem: () => new Promise(() => {}), setItem: fail }],
  ])('does not disturb the app when the storage %s', async (_, storage) => {
    const { clock, signedIn } = createWorld()
    const recorder = createRecorder({ clock, storage })
    expect(await (await signedIn({ inspect: recorder.inspect })).play()).toMatchObject({ resource: 'news' })
    expect(recorder.getTrace().entries.length).toBeGreaterThan(10)
  })
})
