import { reportToWatcher, returnedUrl } from './return-watch.ts'

const KEY = 'tve-enabler.compat.departure'

/**
 * What a tab notes before a login unloads the page. Only a tab with this note asks the service how the login went:
 * another tab would ask too early, and fail it. The note also holds where a router has since changed the URL.
 */
export interface Departure {
  returnUrl: string
  /** The calls of `getAuthorization` that were waiting for the login. */
  resources: string[]
}

const keyFor = (requestorId: string): string => `${KEY}(${requestorId})`

export function noteDeparture(requestorId: string, departure: Departure | null): void {
  try {
    if (departure) sessionStorage.setItem(keyFor(requestorId), JSON.stringify(departure))
    else sessionStorage.removeItem(keyFor(requestorId))
  } catch {
    // `findDeparture` does without.
  }
}

function cameByHistory(): boolean {
  const entry = performance.getEntriesByType?.('navigation')[0] as PerformanceNavigationTiming | undefined
  return entry ? entry.type === 'back_forward' : performance.navigation?.type === 2
}

/** The login from which this page load is the return, if it is one. */
export function findDeparture(requestorId: string): Departure | undefined {
  if (reportToWatcher()) return undefined
  const here = { returnUrl: location.href, resources: [] }
  // A popup that has lost its opener ends the login itself, and the opener follows through storage.
  if (returnedUrl(window)) return here
  // The viewer pressed Back on the provider's page, so there is no profile to wait for.
  if (cameByHistory()) return undefined
  try {
    const note = JSON.parse(sessionStorage.getItem(keyFor(requestorId))!) as Departure | null
    return note ? { returnUrl: String(note.returnUrl), resources: note.resources.map(String) } : undefined
  } catch {
    return here
  }
}
