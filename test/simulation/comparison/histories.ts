import type { History } from '../history.ts'
import { historyOf } from '../search.ts'
import { CALLS } from '../steps/calls.ts'
import { VIEWER } from '../steps/viewer.ts'

/**
 * These steps are about what one client alone has (its storage and clock, Apple, a device id), or about the instant at which an
 * answer comes, which is another with a gateway in between. The other two simulations take them.
 */
const UNCOMPARABLE = new Set([
  ...['apple', 'deviceId', 'damageStorage', 'evictProviders', 'freezeTab', 'thawTab', 'storageFails', 'storageStalls'],
  ...['latency', 'lateRequest', 'tick', 'until', 'setClock'],
])

/** The first tab does all the logging in. With a gateway, tabs that log in side by side share more than their storage. */
const IN_ANY_TAB = ['logout', 'checkAuthentication', 'checkAuthorization', 'preauthorize', 'getMetadata']

/** One that is retried is slow too, by the jitter of each backoff. */
const isSlow = ({ hang, delayMs, drop, status, error }) =>
  !!(hang || delayMs || drop || status === 429 || status === 503 || error?.startsWith('network_'))

function comparable([name, ...args]) {
  if (name === 'race') return [args[0], args[2]].flatMap(comparable)
  if (UNCOMPARABLE.has(name) || (['fault', 'breakLogout'].includes(name) && isSlow(args[0]))) return []
  // After an outage a remote client asks as at a return to the foreground, so both are brought there.
  if (name === 'recover' || (name === 'offline' && args[0] === false))
    return [['race', [name, ...args], 0, ['setRequestor', 0]]]
  // The second tab comes straight back from the provider's logout page.
  if (name === 'logout' && args[0] === 1)
    return [
      ['logout', 1],
      ['setRequestor', 1],
    ]
  const isOfApp = name in CALLS || name in VIEWER
  return [isOfApp && !IN_ANY_TAB.includes(name) ? [name, 0, ...args.slice(1)] : [name, ...args]]
}

/** The client's history of a seed, for tabs that hear of each other. It ends with a play. */
export function comparableHistoryOf(seed: number): History {
  const { setup, steps } = historyOf(seed)
  const [{ requestor, flow, identity }] = setup.apps
  const apps = setup.apps.slice(0, 2).map(() => ({ requestor, flow, identity }))
  const ending = [['recover'], ['getAuthorization', 0, 'news'], ['answerScreen', 0], ['answerScreen', 0]]
  const history = {
    setup: { apps, profileLifetimeMs: setup.profileLifetimeMs },
    steps: [...steps, ...ending].flatMap(comparable),
  }
  // As it would be printed, with no field that is undefined.
  return JSON.parse(JSON.stringify(history))
}
