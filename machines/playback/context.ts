import type { ErrorInfo } from '../domain/errors.ts'
import type { Claim, OtherStream } from '../domain/streams.ts'
import type { Authorization, Snapshot } from '../domain/types.ts'
import { required } from '../chart-parts.ts'
import { isStillHeld, reasonToEnd } from './endings.ts'
import type { Play, PlaybackReason, PlaybackSnapshot, WithPlaybackPorts } from './types.ts'

/** What the playback machine remembers. */
export interface PlaybackContext extends WithPlaybackPorts {
  /** The latest play, until it is permitted or over. */
  play?: Play
  /** What last blocked a play. */
  streams?: readonly OtherStream[]
  stream?: Play
  /** How the last play or stream came to nothing. */
  outcome?: PlaybackSnapshot
  /** What the session's machine was last told to hold. */
  claim?: Claim
  /** The client's snapshot before its latest change. */
  signIn?: Snapshot
  /** The play that a login may have left waiting is still wanted: any at first, later only one whose login failed. */
  mayResume: boolean | Play
}

type Context = PlaybackContext

export const isOneOf = ({ ports }: Context, ...statuses: Snapshot['status'][]): boolean =>
  statuses.includes(ports.getSignIn().status)

export const errorOfSignIn = ({ ports }: Context): ErrorInfo | undefined => {
  const signIn = ports.getSignIn()
  return signIn.status === 'signedOut' || signIn.status === 'failed' ? signIn.error : undefined
}

/** A pass's time and titles change as it is played. */
export function withLatestProfile({ ports }: Context, play: Play): Play {
  const signIn = ports.getSignIn()
  return signIn.status === 'signedIn' && isStillHeld(play, signIn) ? { ...play, profile: signIn.profile } : play
}

/** A login may have replaced the pass while the token was awaited. Only the permit says which of the two it is under. */
export function toStream(context: Context, { source }: Authorization): Play {
  const [play, signIn] = [required(context.play), context.ports.getSignIn()]
  const isUnderLatest = signIn.status === 'signedIn' && source !== 'temppass'
  return isUnderLatest ? { ...play, profile: signIn.profile } : withLatestProfile(context, play)
}

export const reasonOf = ({ ports, stream }: Context): PlaybackReason | undefined =>
  reasonToEnd(required(stream), ports.getSignIn(), ports.clock.now())

export const wantedClaim = ({ play, stream }: Context): Claim | undefined => play?.claim ?? stream?.claim

/** A cancel or a logout is the viewer's own doing, and no failure. */
export function refuse({ play }: Context, error: ErrorInfo): Partial<Context> {
  if (error.code === 'aborted' || error.code === 'provider_not_selected') return { play: undefined }
  const { resource, metadata } = required(play)
  // A login stays open after a return that brought no profile.
  const mayResume = error.action !== 'none' && { resource, metadata }
  return { play: undefined, outcome: { status: 'failed', resource, error }, mayResume }
}

export const end = (
  { stream }: Context,
  reason?: PlaybackReason,
  streams?: readonly OtherStream[],
): Partial<Context> => ({
  stream: undefined,
  outcome: { status: 'ended', resource: required(stream).resource, reason, streams },
})
