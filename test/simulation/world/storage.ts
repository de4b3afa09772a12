import { WRITE_LOCK_TIMEOUT_MS } from '../../../adapters/storage/limits.ts'
import { never } from './process.ts'

/** The device's one storage, which each process reaches through an adapter of its own. */
export function createDeviceStorage(world, { latencyMs = 0, locks = false, watch = false } = {}) {
  const items = new Map()
  const watchers = new Set()
  const queues = new Map()
  /** How many of the next reads and writes fail. */
  const failures = { read: 0, write: 0 }
  /** The sign-in records as each process last read them. */
  const lastRead = new Map()
  let frozenTab
  let pending = 0
  let stallMs = 0
  let longestStallMs = 0
  let stalledUntil = -1
  const isStalled = () => world.awakeMs() <= stalledUntil
  /** Whoever waits behind a stalled call may give up on the storage, and go on in memory. */
  const distrust = (process) => Object.assign(process, { isVolatile: true, hasFailedRead: true })
  world.on('called', ({ client }) => isStalled() && distrust(client.process))

  function late(process, act, ms = latencyMs) {
    pending++
    return world.pause(ms).then(() => {
      pending--
      return process.alive ? act() : never()
    })
  }

  function access(process, kind, act) {
    const attempt = () => {
      if (!failures[kind]) return act()
      failures[kind]--
      process.isVolatile = true
      process.hasFailedRead ||= kind === 'read'
      throw new Error(`The storage failed to ${kind}.`)
    }
    if (!process.alive) return never()
    const ms = stallMs || latencyMs
    if (stallMs) stalledUntil = Math.max(stalledUntil, world.awakeMs() + stallMs)
    longestStallMs = Math.max(longestStallMs, stallMs)
    stallMs = 0
    if (isStalled()) for (const app of world.apps) distrust(app.process)
    return ms ? late(process, attempt, ms) : attempt()
  }

  function announce(writer) {
    for (const { process, onChange } of watchers) {
      // A memory storage tells every client at once. Tabs hear only of each other, and later.
      if (!locks) onChange()
      else if (process !== writer) void late(process, onChange)
    }
  }

  function read(process, key) {
    if (key === mainKey()) lastRead.set(process, items.get(key))
    return items.get(key) ?? null
  }

  function write(process, key, value) {
    // To the others, a tab whose storage stalls for longer than they wait for its lock is a frozen tab.
    const wasLockGivenUp = storage.hasHadFrozenTab || (locks && longestStallMs > WRITE_LOCK_TIMEOUT_MS)
    if (wasLockGivenUp && key === mainKey() && lastRead.get(process) !== items.get(key)) storage.hasLostWrite = true
    if (value === null) items.delete(key)
    else items.set(key, value)
    const records = key === mainKey() ? (storage.records = recordsIn(value)) : undefined
    world.emit('stored', { process, key, value, records })
    announce(process)
  }

  function withLock(process, name, work) {
    if (frozenTab?.wants(name)) queues.set(name, Promise.all([queues.get(name), frozenTab.thawed]))
    const previous = queues.get(name) ?? Promise.resolve()
    const turn = previous.then(() => (process.alive ? work() : never()))
    const released = Promise.race([turn, previous.then(() => process.killed)]).catch(() => {})
    queues.set(name, released)
    return turn
  }

  const mainKey = () => `tve-enabler:${world.sandbox.baseUrl}`

  const storage = {
    /** The device id, the registration and the sign-ins, as last written. */
    records: [],
    failures,
    /** Makes the next call this slow. */
    stall: (ms) => void (stallMs = ms),
    /** Another tab freezes while it holds the lock that is asked for next, or each lock. */
    freezeTab(holdsEach) {
      if (!locks || frozenTab) return
      let held, thaw
      const thawed = new Promise((resolve) => (thaw = resolve))
      frozenTab = { thawed, thaw, wants: (name) => holdsEach || (held ??= name) === name }
      storage.hasHadFrozenTab = true
    },
    thawTab() {
      frozenTab?.thaw()
      frozenTab = undefined
    },
    hasHadFrozenTab: false,
    /** A tab that did without a frozen tab's lock has written over what it had not read. */
    hasLostWrite: false,
    isIdle: () => !pending,
    isWatched: () => watchers.size > 0,
    /** Adds a record that no release wrote, and leaves the others readable. */
    damage() {
      const text = items.get(mainKey())
      if (text) items.set(mainKey(), text.replace('[', '[\n{"kind":"token"},'))
    },
    evictProviders: () => items.delete(`${mainKey()}:providers(EXAMPLE)`),
    adapterFor: (process) => ({
      getItem: (key) => access(process, 'read', () => read(process, key)),
      setItem: (key, value) => access(process, 'write', () => write(process, key, value)),
      removeItem: (key) => access(process, 'write', () => write(process, key, null)),
      ...(locks && { withLock: (name, work) => withLock(process, name, work) }),
      ...(watch && {
        watch(onChange) {
          const watcher = { process, onChange }
          watchers.add(watcher)
          return () => watchers.delete(watcher)
        },
      }),
    }),
  }
  return storage
}

const recordsIn = (text) => (text ? JSON.parse(text).records : [])
