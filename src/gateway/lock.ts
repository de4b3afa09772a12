import { nanoid } from 'nanoid'
import { wait } from '../../adapters/pass/timing.ts'
import { deviceBusy } from './refusal.ts'
import type { Scope } from './scope.ts'

/** A lock outlives a crashed instance by no more than this. */
const LEASE_MS = 5000
const RENEWAL_MS = 1500
const FIRST_RETRY_MS = 25
const LONGEST_RETRY_MS = 500

async function acquire({ store, settings, signal, fail }: Scope, key: string, holder: string): Promise<void> {
  let waited = 0
  while (await store.lease(key, holder, LEASE_MS)) {
    if (waited >= settings.limits.queueWaitMs) return fail(deviceBusy(LEASE_MS))
    const pause = Math.min(waited + FIRST_RETRY_MS, LONGEST_RETRY_MS)
    await wait(settings.clock, pause, signal)
    waited += pause
  }
}

/**
 * Runs `work` while no other request, on any instance, holds the lock of that key. It keeps two requests from doing one
 * job at the service. Stored data does not depend on it, since each write is a compare-and-set.
 */
export async function withLock<Result>(scope: Scope, key: string, work: () => Promise<Result>): Promise<Result> {
  const { clock } = scope.settings
  const holder = nanoid()
  let timer: unknown
  // Also while the store is being asked, since it may have given the lease by then.
  const forgetFailure = scope.onFailure(() => {
    if (timer !== undefined) clock.clearTimeout(timer)
    void scope.release(key, holder)
  })
  await scope.track(acquire(scope, key, holder))

  function renewSoon(): void {
    timer = clock.setTimeout(() => {
      renewSoon()
      // Another holder means that this instance stalled past its lease, and must leave the job to that one.
      void scope.store.lease(key, holder, LEASE_MS).then((heldByOther) => heldByOther && scope.fail(deviceBusy()))
    }, RENEWAL_MS)
  }
  renewSoon()

  try {
    return await work()
  } finally {
    clock.clearTimeout(timer)
    forgetFailure()
    await scope.release(key, holder)
  }
}
