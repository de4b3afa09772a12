import { resourceKey } from './fingerprint.ts'
import { logoutCount } from './logout-fence.ts'
import type { PermitCache, Verdict } from './ports.ts'
import type { StoreView } from './records.ts'
import { currentToken } from './validity.ts'

/** A name that changes whenever the sign-in does. */
export function nameSignIn(stored: StoreView): string {
  const token = currentToken(stored)
  return `${logoutCount(stored.records)} ${token?.issuedAt} ${token?.expiresAt} ${token?.type} ${token?.providerId}`
}

/** Forgets the permits that have expired or belong to another sign-in, and answers from the rest. */
export function recallPermits(permits: PermitCache, signIn: string, now: number): (resource: string) => boolean {
  permits.forEach((permit, key) => {
    if (permit.signIn !== signIn || permit.expiresAt <= now) permits.delete(key)
  })
  return (resource) => permits.has(resourceKey(resource))
}

/** A denial is never kept, since the viewer may upgrade at any moment. A permit with no end lasts as its sign-in does. */
export function rememberPermits(permits: PermitCache, signIn: string, verdicts: readonly Verdict[]): void {
  for (const { resource, error, expiresAt = Infinity } of verdicts) {
    if (error) permits.delete(resourceKey(resource))
    else permits.set(resourceKey(resource), { signIn, expiresAt })
  }
}
