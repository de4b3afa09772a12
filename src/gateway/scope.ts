import { nextTick } from 'node:process'
import type { GatewayStore } from '../../adapters/gateway-store/port.ts'
import { storeUnavailable } from './refusal.ts'
import type { Settings } from './settings.ts'

const STORE_TIMEOUT_MS = 3000

/** The I/O of one request. Its answer leaves only when all of that has ended, and the first failure ends all of it. */
export interface Scope {
  settings: Settings
  /** The store, with the key prefix. Where it fails, the scope does. */
  store: Required<GatewayStore>
  /** Frees a lease if it can. One that stays ends by itself, so a failure here is none of the request's. */
  release(key: string, holder: string): Promise<void>
  /** Set when pacing has refused one of its calls to the service. */
  throttledForMs?: number
  /** Aborts when the scope fails. */
  signal: AbortSignal
  /** Counts `work` as I/O in flight. */
  track<Value>(work: Promise<Value>): Promise<Value>
  /** Resolves when no I/O is in flight, and all that waited for it has run. */
  whenIdle(): Promise<void>
  /** Ends the request with `error`. The promise never settles, so that no caller goes on as if it had its answer. */
  fail(error: Error): Promise<never>
  /** Calls `cleanUp` if the scope fails before the returned function is called. */
  onFailure(cleanUp: () => void): () => void
}

/** Node runs a tick that a microtask has queued only when no microtask is left, however long their chain. */
const afterMicrotasks = (run: () => void): void => void Promise.resolve().then(() => nextTick(run))

export function runInScope<Result>(settings: Settings, work: (scope: Scope) => Promise<Result>): Promise<Result> {
  const { store, clock, keyPrefix } = settings
  const controller = new AbortController()
  const cleanUps = new Set<() => void>()
  const idleWaiters: (() => void)[] = []
  let inFlight = 0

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

    async function ask<Value>(call: () => Promise<Value>): Promise<Value> {
      if (controller.signal.aborted) return new Promise(() => {})
      const giveUp = (): unknown => fail(storeUnavailable(new Error('The store took over 3 seconds.')))
      const timer = clock.setTimeout(giveUp, STORE_TIMEOUT_MS)
      try {
        const value = await track(call())
        return controller.signal.aborted ? new Promise(() => {}) : value
      } catch (cause) {
        return fail(storeUnavailable(cause))
      } finally {
        clock.clearTimeout(timer)
      }
    }

    function release(key: string, holder: string): Promise<void> {
      let timer: unknown
      const ended = new Promise<void>((end) => {
        timer = clock.setTimeout(end, STORE_TIMEOUT_MS)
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
        get: (key) => ask(() => store.get(keyPrefix + key)),
        swap: (key, expected, value, ttlMs) => ask(() => store.swap(keyPrefix + key, expected, value, ttlMs)),
        lease: (key, holder, ttlMs) => ask(() => store.lease(keyPrefix + key, holder, ttlMs)),
        bookTurn: (key, rule) => ask(() => store.bookTurn(keyPrefix + key, rule)),
        delayTurns: (key, ms) => ask(() => store.delayTurns(keyPrefix + key, ms)),
        // A write, since a store that is full or has become a replica still reads.
        checkHealth: (key) => ask(() => store.checkHealth?.(keyPrefix + key) ?? store.delayTurns(keyPrefix + key, 1)),
      },
      release,
      signal: controller.signal,
      track,
      whenIdle,
      fail,
      onFailure(cleanUp) {
        cleanUps.add(cleanUp)
        return () => void cleanUps.delete(cleanUp)
      },
    }
    work(scope).then((result) => whenIdle().then(() => resolve(result)), fail)
  })
}
