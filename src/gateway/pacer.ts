import type { TurnRule } from '../../adapters/gateway-store/port.ts'
import { throttled } from '../../adapters/pass/failures.ts'
import type { Pacer, Pacing } from '../../adapters/pass/settings.ts'
import { wait } from '../../adapters/pass/timing.ts'
import type { Scope } from './scope.ts'

const MAX_WAIT_MS = 20_000
/** Requests arrive after uneven delays, so a stream sent exactly at the limit would sometimes exceed it. */
const MARGIN_IN_TURNS = 0.5
/** A guide leaves this much of the burst unused, so that a play need not wait behind it. */
const TURNS_KEPT_FOR_PLAYS = 2

/** The store's rule for a limit, of whose burst `unusedTurns` are left alone. */
export const toTurnRule = ({ burst, intervalMs }: Pacing, maxWaitMs: number, unusedTurns = 0): TurnRule => ({
  intervalMs: Math.ceil(intervalMs),
  burstMs: Math.floor(Math.max(burst - 1 - unusedTurns, 0) * intervalMs),
  maxWaitMs,
})

/** Adobe limits each address, so all the requests for one address share a queue in the store. */
export function createSharedPacer(scope: Scope, ip: string): Pacer {
  const { store, settings } = scope
  const { clock } = settings
  const pacing = settings.pacing || { burst: 1, intervalMs: 0 }
  const [queueKey, pauseKey] = [`pace:${ip}`, `pause:${ip}`]
  const rule = toTurnRule(pacing, MAX_WAIT_MS, MARGIN_IN_TURNS)
  const backgroundRule = toTurnRule(pacing, 0, MARGIN_IN_TURNS + TURNS_KEPT_FOR_PLAYS)
  let pausedUntil = -Infinity

  /** To the machines this is a 429 like Adobe's own: a play fails, a code stays on screen, and a logout is owed. */
  function refuse(waitMs: number): never {
    scope.throttledForMs = waitMs
    throw throttled(waitMs)
  }

  /** It books no turn ahead, until it has been passed over for too long. */
  async function takeSpareTurn(signal: AbortSignal): Promise<void> {
    for (let waited = 0; waited < MAX_WAIT_MS;) {
      const delay = await store.bookTurn(queueKey, backgroundRule)
      if (!delay) return
      if (delay > MAX_WAIT_MS) break
      await wait(clock, delay, signal)
      waited += delay
    }
    return takeTurn(signal)
  }

  async function takeTurn(signal: AbortSignal): Promise<void> {
    const delay = await store.bookTurn(queueKey, rule)
    if (delay > MAX_WAIT_MS) return refuse(delay - MAX_WAIT_MS)
    if (!delay) return
    await wait(clock, delay, signal)
    // The turn was booked before a 429 that has come since.
    if (await store.get(pauseKey)) return takeTurn(signal)
  }

  return {
    async takeSlot(signal, isBackground) {
      if (settings.pacing) return isBackground ? takeSpareTurn(signal) : takeTurn(signal)
      const pause = pausedUntil - clock.now()
      if (pause > MAX_WAIT_MS) refuse(pause)
      if (pause > 0) await wait(clock, pause, signal)
    },
    noteThrottled(pauseMs) {
      pausedUntil = clock.now() + pauseMs
      if (!settings.pacing) return
      void store.delayTurns(queueKey, rule.burstMs + Math.ceil(pauseMs))
      void store.lease(pauseKey, 'throttled', Math.ceil(pauseMs))
    },
  }
}
