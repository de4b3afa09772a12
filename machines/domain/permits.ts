import { resourceKey } from './fingerprint.ts'
import type { PermitCache, Verdict } from './ports.ts'
import type { AuthenticationToken, Ledger } from './records.ts'

const signInOf = (token?: AuthenticationToken): string => `${token?.issuedAt} ${token?.type} ${token?.providerId}`

/** Forgets the permits that have expired or belong to another sign-in, and answers from the rest. */
export function recallPermits(
  permits: PermitCache,
  { now }: Ledger,
  token?: AuthenticationToken,
): (resource: string) => boolean {
  const signIn = signInOf(token)
  permits.forEach((permit, key) => {
    if (permit.signIn !== signIn || permit.expiresAt <= now) permits.delete(key)
  })
  return (resource) => permits.has(resourceKey(resource))
}

/** A denial is never kept, since the viewer may upgrade at any moment. */
export function rememberPermits(permits: PermitCache, token: AuthenticationToken, verdicts: readonly Verdict[]): void {
  for (const { resource, error, expiresAt = token.expiresAt } of verdicts) {
    if (error) permits.delete(resourceKey(resource))
    else permits.set(resourceKey(resource), { signIn: signInOf(token), expiresAt })
  }
}
