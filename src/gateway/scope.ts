import { nextTick } from 'node:process'
import { Undecryptable } from '../../adapters/gateway-store/encrypted.ts'
import type { GatewayStore } from '../../adapters/gateway-store/port.ts'
import { storeUnavailable } from './refusal.ts'
import type { Settings } from './settings.ts'

/** The I/O of one request. Its answer leaves only when all of that has ended, and the first failure ends all of it. */
export interface Scope {
  settings: Settings
  /** The store, with the key prefix. Where it fails, the scope does. */
  store: Required<GatewayStore>
  /** Frees a lease if it can. One that stays ends by itself, so a failure here is none of the request's. */
  release(key: string, holder: string): Promise<void>
  /** Set when one of its calls to the service was held back: the instant from which another could go. */
  retryAt?: number
  /** Aborts when the scope fails. */
  signal: AbortSignal
  /** Counts `work` as I/O in flight. */
  track<Value>(work: Promise<Value>): Promise<Value>
  /** Counts `work` as a write that has begun. */
  trackWrite<Value>(work: Promise<Value>): Promise<Value>
  /** Resolves when no I/O is in flight, and all that waited for it has run. */
  whenIdle(): Promise<void>
  /** Ends the request with `error`. The promise never settles, so that no caller goes on as if it had its answer. */
  fail(error: Error): Promise<never>
  /** The same, once the writes that have begun have ended. */
  failAfterWrites(error: Error): void
  /** Calls `cleanUp` if the scope fails before the returned function is called. */
  onFailure(cleanUp: () => void): () => void
}

/** Hears how each call to the store went. */
export type StoreWatcher = (method: keyof GatewayStore, ok: boolean, ms: number) => void

/** Node runs a tick that a microtask has queued only when no microtask is left, however long their chain. */
const afterMicrotasks = (run: () => void): void => void Promise.resolve().then(() => nextTick(run))

export function runInScope<Result>(
  settings: Settings,
  work: (scope: Scope) => Promise<Result>,
  watchStore?: StoreWatcher,
): Promise<Result> {
  const { store, clock, keyPrefix } = settings
  const { storeTimeoutMs } = settings.limits
  const controller = new AbortController()
  const cleanUps = new Set<() => void>()
  const idleWaiters: (() => void)[] = []
  let inFlight = 0
  let writes = 0
  let dueFailure: Error | undefined

  function checkIdle(): void {
    if (inFlight || !idleWaiters.length) return
    afterMicrotasks(() => {
      if (!inFlight && !controller.signal.aborted) for (const wake of idleWaiters.splice(0)) wake()
    })
  }

  function track<Value>(tracked: Promise<Value>): Promise<Value> {
    inFlight++
    return tracked.finally(() => {
      inFlight--
      checkIdle()
    })
  }

  const whenIdle = (): Promise<void> =>
    new Promise((resolve) => {
      idleWaiters.push(resolve)
      checkIdle()
    })

  return new Promise((resolve, reject) => {
    function fail(error: unknown): Promise<never> {
      reject(error)
      for (const cleanUp of cleanUps) cleanUp()
      cleanUps.clear()
      controller.abort()
      return new Promise(() => {})
    }

    function trackWrite<Value>(write: Promise<Value>): Promise<Value> {
      writes++
      return track(
        write.finally(() => {
          if (!--writes && dueFailure) return fail(dueFailure)
        }),
      )
    }

    const ask = <Value>(method: keyof GatewayStore, call: () => Promise<Value>): Promise<Value> =>
      new Promise((answer) => {
        if (controller.signal.aborted) return
        const askedAt = clock.now()
        let isOver = false
        function end(ok: boolean, outcome: unknown): void {
          if (isOver) return
          isOver = true
          clock.clearTimeout(timer)
          // The store did answer for a record that cannot be decrypted, and the next one may be sound.
          watchStore?.(method, ok || outcome instanceof Undecryptable, clock.now() - askedAt)
          inFlight--
          if (!ok) void fail(storeUnavailable(outcome))
          if (controller.signal.aborted) return
          answer(outcome as Value)
          checkIdle()
        }
        const giveUp = (): void => end(false, new Error(`The store took over ${storeTimeoutMs / 1000} seconds.`))
        const timer = clock.setTimeout(giveUp, storeTimeoutMs)
        inFlight++
        try {
          Promise.resolve(call()).then(
            (value) => end(true, value),
            (cause: unknown) => end(false, cause),
          )
        } catch (cause) {
          end(false, cause)
        }
      })

    function release(key: string, holder: string): Promise<void> {
      let timer: unknown
      const ended = new Promise<void>((end) => {
        timer = clock.setTimeout(end, storeTimeoutMs)
        store.lease(keyPrefix + key, holder, 0).then(
          () => end(),
          () => end(),
        )
      })
      return track(ended.finally(() => clock.clearTimeout(timer)))
    }

    const scope: Scope = {
      settings,
      store: {
        get: (key) => ask('get', () => store.get(keyPrefix + key)),
        swap: (key, expected, value, ttlMs) => ask('swap', () => store.swap(keyPrefix + key, expected, value, ttlMs)),
        lease: (key, holder, ttlMs) => ask('lease', () => store.lease(keyPrefix + key, holder, ttlMs)),
        bookTurn: (key, rule) => ask('bookTurn', () => store.bookTurn(keyPrefix + key, rule)),
        delayTurns: (key, ms) => ask('delayTurns', () => store.delayTurns(keyPrefix + key, ms)),
        // A write, since a store that is full or has become a replica still reads.
        checkHealth: (key) =>
          ask('checkHealth', () => store.checkHealth?.(keyPrefix + key) ?? store.delayTurns(keyPrefix + key, 1)),
      },
      release,
      signal: controller.signal,
      track,
      trackWrite,
      whenIdle,
      fail,
      failAfterWrites(error) {
        if (writes) dueFailure = error
        else void fail(error)
      },
      onFailure(cleanUp) {
        cleanUps.add(cleanUp)
        return () => void cleanUps.delete(cleanUp)
      },
    }
    work(scope).then((result) => whenIdle().then(() => resolve(result)), fail)
  })
}
