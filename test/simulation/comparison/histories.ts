import type { History } from '../history.ts'
import { historyOf } from '../search.ts'

/**
 * These steps are about what one client alone has (its storage, Apple, a device id), or about the instant at which an
 * answer comes, which is another with a gateway in between. The other two simulations take them.
 */
const UNCOMPARABLE = new Set([
  ...['apple', 'deviceId', 'damageStorage', 'evictProviders', 'freezeTab', 'thawTab', 'storageFails', 'storageStalls'],
  ...['latency', 'lateRequest', 'tick', 'until'],
])

const isSlow = (fault) => !!(fault.hang || fault.delayMs)

function comparable([name, ...args]) {
  if (name === 'race') return [args[0], args[2]].flatMap(comparable)
  if (UNCOMPARABLE.has(name) || (['fault', 'breakLogout'].includes(name) && isSlow(args[0]))) return []
  return [[name, ...args]]
}

/** The client's history of a seed, for tabs that hear of each other. It ends with a play in each. */
export function comparableHistoryOf(seed: number): History {
  const { setup, steps } = historyOf(seed)
  const { skewMs, profileLifetimeMs } = setup
  const apps = setup.apps.map(({ apple, legacy, ownStatement, ...app }) => app)
  const plays = apps.flatMap((_, at) => [
    ['setRequestor', at],
    ['getAuthorization', at, 'news'],
    ['answerScreen', at],
    ['answerScreen', at],
  ])
  return JSON.parse(
    JSON.stringify({
      setup: { apps, skewMs, profileLifetimeMs },
      steps: [...steps.flatMap(comparable), ['recover'], ...plays],
    }),
  )
}
