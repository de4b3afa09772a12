import type { TurnRule } from '../../../adapters/gateway-store/port.ts'
import { throttled } from '../../../adapters/pass/failures.ts'
import type { Pacer, Pacing } from '../../../adapters/pass/settings.ts'
import { wait } from '../../../adapters/pass/timing.ts'
import { EntitlementError } from '../../../machines/domain/errors.ts'
import type { Scope } from '../scope.ts'
import type { EarlyTurn, VisitScope } from './shared.ts'

/** What a call to the service is for. */
export type Purpose = 'play' | 'login' | 'guide' | 'poll'

/** `excess` is what a device asks beyond its share. */
type Rank = Purpose | 'excess'

/**
 * A play books the address's next turn, however far off. Each other rank takes only a turn that is free now, and
 * leaves this part of the burst unused. So a higher rank gets there first, on whichever instance it waits.
 */
const BURST_LEFT_UNUSED: Record<Rank, number> = { play: 0, login: 1 / 8, guide: 2 / 8, poll: 3 / 8, excess: 4 / 8 }

/** At a busy address, a device keeps its rank for so many calls at once, and after that for one in ten turns. */
const SHARES: Record<Exclude<Purpose, 'poll'>, number> = { play: 5, login: 10, guide: 40 }
const TURNS_TO_EARN_A_CALL = 10

/** Requests arrive after uneven delays, so a stream sent exactly at the limit would sometimes exceed it. */
const MARGIN_IN_TURNS = 0.5

/** A poll found no turn free. It does not wait for one, since its app asks again. */
export class GaveWay extends EntitlementError {
  constructor() {
    super('throttled', 'More urgent calls for this address come first.', { action: 'retry', status: 429 })
  }
}

/** The store's rule for a limit. */
export const toTurnRule = ({ burst, intervalMs }: Pacing, maxWaitMs: number): TurnRule => ({
  intervalMs: Math.ceil(intervalMs),
  burstMs: Math.floor(Math.max(burst - 1, 0) * intervalMs),
  maxWaitMs,
})

function ruleFor(rank: Rank, pacing: Pacing, maxWaitMs = 0): TurnRule {
  const burst = 1 + (pacing.burst - 1 - MARGIN_IN_TURNS) * (1 - BURST_LEFT_UNUSED[rank])
  return toTurnRule({ ...pacing, burst }, maxWaitMs)
}

const queueOf = (network: string): string => `pace:${network}`

/**
 * Asks for a play's turn in the round trip that reads its device. It takes only one that nobody else could want, so
 * nothing is lost if the play then needs none.
 */
export function bookEarlyTurn({ store, settings: { pacing, clock } }: Scope, network: string): EarlyTurn | undefined {
  if (!pacing) return undefined
  return { bookedAt: clock.now(), delay: store.bookTurn(queueOf(network), ruleFor('excess', pacing)) }
}

/** Adobe limits each address, so all the calls for one address share a queue in the store. */
export function createSharedPacer(scope: VisitScope, deviceKey: string, purpose: Purpose): Pacer {
  const { store, settings, network, shared } = scope
  const { clock, limits, pacing } = settings
  const [queueKey, pauseKey] = [queueOf(network), `pause:${network}`]
  let pausedUntil = -Infinity

  /** To the machines this is a 429 like Adobe's own: a play fails, a code stays on screen, and a logout is owed. */
  function refuse(waitMs: number): never {
    shared.report({ type: 'refused', limit: 'pacing' })
    scope.retryAt = Math.max(scope.retryAt ?? 0, clock.now() + waitMs)
    throw throttled(waitMs)
  }

  async function isQuiet(pace: Pacing): Promise<boolean> {
    const { earlyTurn } = scope
    scope.earlyTurn = undefined
    const isFresh = earlyTurn && Math.abs(clock.now() - earlyTurn.bookedAt) <= pace.intervalMs * MARGIN_IN_TURNS
    return !(await (isFresh ? earlyTurn.delay : store.bookTurn(queueKey, ruleFor('excess', pace))))
  }

  async function bookAhead(pace: Pacing, timeLeft: () => number, signal: AbortSignal): Promise<void> {
    const rule = ruleFor('play', pace, timeLeft())
    const delay = await store.bookTurn(queueKey, rule)
    if (delay > rule.maxWaitMs) return refuse(delay)
    if (!delay) return
    await wait(clock, delay, signal)
    // The turn was booked before a pause that has come since.
    if (await store.get(pauseKey)) return bookAhead(pace, timeLeft, signal)
  }

  /** Takes a place in a line that moves by one each turn, and resolves to the wait for that place. */
  async function joinLine(key: string, pace: Pacing, maxWaitMs: number): Promise<number> {
    const ahead = await store.bookTurn(key, toTurnRule({ ...pace, burst: 1 }, maxWaitMs))
    return ahead > maxWaitMs ? refuse(ahead + pace.intervalMs) : ahead
  }

  /** Those of one rank stand in a line of their own, so that they are served in order. */
  async function awaitFreeTurn(rank: Rank, pace: Pacing, timeLeft: () => number, signal: AbortSignal): Promise<void> {
    const rule = ruleFor(rank, pace)
    let delay = await store.bookTurn(queueKey, rule)
    if (delay && delay <= timeLeft()) delay += await joinLine(`${queueKey}:${rank}`, pace, timeLeft() - delay)
    for (let waited = 0; delay; delay = await store.bookTurn(queueKey, rule)) {
      // Whoever has kept it waiting so long may well go on for as long again.
      if (delay > timeLeft()) return refuse(delay + waited)
      await wait(clock, delay, signal)
      waited += delay
    }
  }

  async function takeTurn(pace: Pacing, signal: AbortSignal): Promise<void> {
    if (purpose === 'poll') {
      if (await store.bookTurn(queueKey, ruleFor('poll', pace))) throw new GaveWay()
      return
    }
    if (await isQuiet(pace)) return

    const giveUpAt = Math.min(clock.now() + limits.queueWaitMs, scope.lastCallAt)
    const timeLeft = (): number => Math.floor(Math.min(Math.max(giveUpAt - clock.now(), 0), limits.queueWaitMs))
    const ownKey = `${deviceKey}:${purpose}:${network}`
    await joinLine(`${ownKey}:line`, pace, timeLeft())
    // One call of each device stands in the address's queue at a time. That is how devices take turns.
    return shared.lines.atFront(ownKey, signal, async () => {
      const share = toTurnRule({ burst: SHARES[purpose], intervalMs: pace.intervalMs * TURNS_TO_EARN_A_CALL }, 0)
      const rank = (await store.bookTurn(`${ownKey}:share`, share)) ? 'excess' : purpose
      return rank === 'play' ? bookAhead(pace, timeLeft, signal) : awaitFreeTurn(rank, pace, timeLeft, signal)
    })
  }

  return {
    async takeSlot(signal) {
      if (pacing) return takeTurn(pacing, signal)
      const pause = pausedUntil - clock.now()
      if (pause > limits.queueWaitMs) refuse(pause)
      if (pause > 0) await wait(clock, pause, signal)
    },
    noteThrottled(pauseMs) {
      pausedUntil = clock.now() + pauseMs
      scope.retryAt = Math.max(scope.retryAt ?? 0, pausedUntil)
      if (!pacing) return
      // The queue is full when the pause ends, so one call goes alone as a trial.
      void store.delayTurns(queueKey, ruleFor('play', pacing).burstMs + Math.ceil(pauseMs))
      void store.lease(pauseKey, 'throttled', Math.ceil(pauseMs))
    },
  }
}
