import { tabNotes } from './notes.ts'
import { reportToWatcher, returnedUrl } from './return-watch.ts'

/**
 * What a tab notes before a login unloads the page. Only a tab with this note waits for the login's profile: another
 * tab would wait in vain. The note also holds where a router has since changed the URL.
 */
export interface Departure {
  returnUrl: string
  /** The calls of `getAuthorization` that were waiting for the login. */
  resources: readonly string[]
}

/** The browser's own constant is missing under a test's fake clock, where each page load would then count as Back. */
const TYPE_BACK_FORWARD = 2

const nameFor = (requestorId: string): string => `departure(${requestorId})`

export const noteDeparture = (requestorId: string, departure: Departure): void =>
  tabNotes.write(nameFor(requestorId), departure)

export const forgetDeparture = (requestorId: string): void => tabNotes.remove(nameFor(requestorId))

function cameByHistory(): boolean {
  const entry = performance.getEntriesByType?.('navigation')[0]
  if (entry && 'type' in entry) return entry.type === 'back_forward'
  // Older browsers have only this.
  return performance.navigation?.type === TYPE_BACK_FORWARD
}

/** This page load is the viewer's Back from the provider's page. */
export const hasTurnedBack = (requestorId: string): boolean => cameByHistory() && !!tabNotes.read(nameFor(requestorId))

/** The login from which this page load is the return, if it is one. */
export function findDeparture(requestorId: string): Departure | undefined {
  if (reportToWatcher()) return undefined
  const here = { returnUrl: location.href, resources: [] }
  // A popup that has lost its opener ends the login itself, and the opener follows through storage.
  if (returnedUrl(window)) return here
  // The viewer pressed Back on the provider's page, so there is no profile to wait for.
  if (cameByHistory()) return undefined
  if (tabNotes.isBlocked()) return here
  const note = tabNotes.read(nameFor(requestorId))
  if (!note) return undefined
  const { returnUrl, resources } = note
  return typeof returnUrl === 'string' && Array.isArray(resources)
    ? { returnUrl, resources: resources.map(String) }
    : here
}
