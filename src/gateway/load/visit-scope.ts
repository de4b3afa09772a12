import { TIMEOUT_MS } from '../../../adapters/pass/limits.ts'
import { answerTooLate, callerLeft, storeUnavailable } from '../refusal.ts'
import { runInScope, type Scope, type StoreWatcher } from '../scope.ts'
import type { Settings } from '../settings.ts'
import { bookEarlyTurn } from './pacer.ts'
import type { Shared, VisitScope } from './shared.ts'

/** A viewer who presses one of these and closes the app still means it. */
const ROUTES_THAT_FINISH = ['logout', 'cancel']

interface Caller {
  route: string
  network: string
  arrivedAt: number
  signal: AbortSignal
}

/** Runs `work` until it ends, its deadline comes, or nobody waits for it any longer. */
export async function runVisit<Result>(
  settings: Settings,
  shared: Shared,
  { route, network, arrivedAt, signal }: Caller,
  work: (scope: VisitScope) => Promise<Result>,
): Promise<Result> {
  const { clock, limits } = settings
  const { report, storeBreaker } = shared
  const { answerTimeoutMs, storeTimeoutMs } = limits
  const mayStop = !ROUTES_THAT_FINISH.includes(route)
  if (mayStop && signal.aborted) throw callerLeft()

  const watchStore: StoreWatcher = (method, ok, ms) => {
    if (ok) storeBreaker.noteSuccess()
    else storeBreaker.noteFailure(network)
    report({ type: 'store.answered', method, ok, ms })
  }
  let timer: unknown
  let stop = (): void => {}

  async function begin(scope: Scope): Promise<Result> {
    const spentMs = Math.min(Math.max(clock.now() - arrivedAt, 0), answerTimeoutMs)
    timer = clock.setTimeout(() => {
      report({ type: 'refused', limit: 'answerTimeoutMs' })
      void scope.fail(answerTooLate(answerTimeoutMs))
    }, answerTimeoutMs - spentMs)
    stop = () => scope.failAfterWrites(callerLeft())
    if (mayStop) signal.addEventListener('abort', stop)

    if (storeBreaker.status() !== 'closed' && !(await storeBreaker.pass(network, scope.signal))) {
      report({ type: 'refused', limit: 'breaker' })
      throw storeUnavailable(new Error('The store has failed for many, and its last trial did not succeed.'))
    }
    const lastCallAt = arrivedAt + Math.max(answerTimeoutMs - TIMEOUT_MS - storeTimeoutMs, answerTimeoutMs / 2)
    const earlyTurn = route === 'play' ? bookEarlyTurn(scope, network) : undefined
    return work(Object.assign(scope, { shared, network, lastCallAt, earlyTurn }))
  }

  try {
    return await runInScope(settings, begin, watchStore)
  } finally {
    if (timer !== undefined) clock.clearTimeout(timer)
    signal.removeEventListener('abort', stop)
  }
}
