import { put, select, type Change, type StoreView } from './records.ts'
import type { SignOutReason } from './types.ts'
import { findProvider, latestEnd, ownTokens } from './validity.ts'

/** Keeps why a sign-in ended, for other tabs and the next launch. A login, a cancel and a logout each replace it. */
export const noteSignOut =
  ({ requestorId, registration }: StoreView, reason: SignOutReason): Change =>
  (records) =>
    put(
      records,
      ...select(records, 'choice', requestorId).map((made) => ({ ...made, ended: { reason, registration } })),
    )

/** A storage that was wiped may lose its keys in any order. */
const wasWiped = ({ providersFetchedAt, records, requestorId }: StoreView): boolean =>
  providersFetchedAt === undefined || !select(records, 'choice', requestorId).length

/** Why nobody is signed in. Nothing after a logout, and where nobody ever was. */
export function signOutReason(stored: StoreView): SignOutReason | undefined {
  const ended = select(stored.records, 'choice', stored.requestorId)[0]?.ended
  if (ended?.registration === stored.registration) return ended.reason
  const lapsed = ownTokens(stored).pop()
  if (lapsed && stored.now >= latestEnd(stored, lapsed)) return 'expired'
  return lapsed && !wasWiped(stored) ? 'providerRemoved' : undefined
}

/** A new registration ends a sign-in with no word in the store, and a later login replaces that word. */
export function unrecordedReason(stored: StoreView, { providerId }: { providerId: string }): SignOutReason | undefined {
  if (wasWiped(stored)) return undefined
  return stored.providers.length && !findProvider(stored, providerId) ? 'providerRemoved' : 'endedByService'
}
