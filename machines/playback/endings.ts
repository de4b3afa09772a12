import type { Snapshot } from '../domain/types.ts'
import { isPass } from '../domain/validity.ts'
import type { Play, PlaybackReason } from './types.ts'

// What a change of the sign-in means for the stream that is playing.

export const isStillHeld = ({ profile }: Play, signIn: Snapshot): boolean =>
  signIn.status === 'signedIn' && signIn.profile.providerId === profile?.providerId

/** The client no longer shows the stream's pass, so only the clock can tell when its time is up. */
export const outlivesPass = (stream: Play, signIn: Snapshot): boolean =>
  !!stream.profile && isPass(stream.profile) && !isStillHeld(stream, signIn)

/** A login that fails or is cancelled takes the place of the reason, and leaves its error. */
export const isLogout = (signIn: Snapshot): boolean =>
  signIn.status === 'signingOut' ||
  (signIn.status === 'signedOut' && !signIn.reason && (!signIn.error || signIn.error.code === 'aborted'))

export function reasonToEnd({ profile }: Play, signIn: Snapshot, now: number): PlaybackReason | undefined {
  if (isLogout(signIn)) return 'loggedOut'
  if (signIn.status !== 'signedOut' || !profile) return undefined
  // The service calls a promotional pass ended as soon as its last title starts. That title has the rest of the time.
  if (isPass(profile)) return profile.remainingResources === 0 ? undefined : 'passEnded'
  const reason = signIn.reason ?? (now < profile.expiresAt ? 'endedByService' : 'expired')
  return reason === 'expired' ? undefined : reason
}
