import { fingerprint } from './fingerprint.ts'
import type { LegacySignIn } from './platform.ts'
import { select, type ImportMark, type IssuedProfile, type StoreView, type SignInRecord } from './records.ts'
import { bestProfile, findProvider, isLive, isPass, owedLogouts, wasReplaced } from './validity.ts'

/** The profiles that another app's login can make. Any other is from a login on this storage. */
const SHARED_TYPES = ['platformSSO', 'serviceTokenSSO']

/** A token that all requestors shared is imported once for each of them. */
export const importMark = (signIn: LegacySignIn, importer?: string): ImportMark => ({
  kind: 'imported',
  fingerprint: fingerprint(JSON.stringify([signIn.requestorId ?? importer, signIn.providerId, signIn.expiresAt])),
})

export const isImported = (records: readonly SignInRecord[], mark: ImportMark): boolean =>
  select(records, 'imported').some((known) => known.fingerprint === mark.fingerprint)

/** The older stores' sign-ins that still say something about this requestor. */
export const importable = (stored: StoreView, signIns: readonly LegacySignIn[]): LegacySignIn[] =>
  signIns.filter(
    (signIn) =>
      (signIn.requestorId ?? stored.requestorId) === stored.requestorId &&
      stored.now < signIn.expiresAt &&
      findProvider(stored, signIn.providerId)?.isTempPass === false &&
      !isImported(stored.records, importMark(signIn, stored.requestorId)),
  )

/** The provider that the viewer is known to have, from an older store or from another requestor's sign-in. */
export const knownProviderId = (stored: StoreView, legacy: readonly LegacySignIn[]): string | undefined =>
  (
    importable(stored, legacy)
      .sort((a, b) => a.expiresAt - b.expiresAt)
      .pop() ??
    select(stored.records, 'token')
      .filter(
        (token) =>
          token.requestorId !== stored.requestorId &&
          isLive(stored, token) &&
          !isPass(token) &&
          !findProvider(stored, token.providerId)?.perRequestor,
      )
      .pop()
  )?.providerId

/** Until another app tells the service of the viewer's logout, single sign-on would hand the ended sign-in back. */
export const awaitsSingleLogout = (stored: StoreView): boolean =>
  select(stored.records, 'owedLogout').some(
    (owed) => owed.withIdentity && stored.now < owed.expiresAt && !owedLogouts(stored).includes(owed),
  )

/** Whether another app's login made this profile after the latest logout here. */
export function isSharedSinceLogout(stored: StoreView, { issuedAt, type }: IssuedProfile): boolean {
  const [logout] = select(stored.records, 'logout')
  return !logout || (issuedAt > logout.at && SHARED_TYPES.includes(type))
}

/**
 * The profile to accept with no UI. A logout reaches the service one provider at a time, so single sign-on may still
 * offer another provider's older profile: that counts only if someone has logged in with its provider since.
 */
export function passiveProfile(stored: StoreView, profiles: readonly IssuedProfile[]): IssuedProfile | undefined {
  const tokens = select(stored.records, 'token')
  const isAcceptable = (profile: IssuedProfile): boolean =>
    !!findProvider(stored, profile.providerId) &&
    !wasReplaced(stored, profile) &&
    (isSharedSinceLogout(stored, profile) || tokens.some((token) => token.providerId === profile.providerId))
  return bestProfile(profiles.filter(isAcceptable), stored.now)
}
