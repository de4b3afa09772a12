import type { Authorization, Snapshot } from 'tve-enabler'
import type { PlaybackSnapshot } from 'tve-enabler/playback'
import { viewerMessage, type GuideEntry } from 'tve-enabler/ui'

export const REQUESTOR = 'EXAMPLE'
export const CHANNELS = ['news', 'movies', 'premium']

/** One sentence for each status. TypeScript reports a status that is left out. */
export function headline(snapshot: Snapshot): string {
  switch (snapshot.status) {
    case 'idle':
    case 'initializing':
      return 'Starting…'
    case 'failed':
      return 'The app could not start.'
    case 'signedOut':
      return 'You are signed out.'
    case 'choosingProvider':
      return 'Choose your TV provider.'
    case 'signingIn':
      return 'Signing in… If you left your provider’s page early, sign in again or cancel.'
    case 'navigating':
      return `Taking you to ${snapshot.provider.displayName}…`
    case 'awaitingSecondScreen':
      return 'Enter this code on your phone.'
    case 'signedIn':
      return `You are signed in with ${snapshot.provider.displayName}.`
    case 'signingOut':
      return 'Signing out…'
  }
}

/** What went wrong with the login or the play, or else why the sign-in ended. */
export const notice = (snapshot: Snapshot, playback: PlaybackSnapshot): string =>
  viewerMessage('error' in snapshot && snapshot.error) ?? viewerMessage(playback) ?? viewerMessage(snapshot) ?? ''

export const progress = ({ status, resource }: PlaybackSnapshot): string =>
  status === 'playing' ? `Playing ${resource}.` : status === 'authorizing' ? `Waiting to play ${resource}…` : ''

/** In place of a video. A real app sends the token to its server, as `video.ts` does. */
export const describeToken = ({ mediaToken }: Authorization): string => `Media token: ${mediaToken.slice(0, 32)}…`

export const isLocked = ({ access }: GuideEntry): boolean => access === 'locked' || access === 'signedOut'

/** A viewer who comes back from the provider's page without logging in need not wait for the service to say so. */
export const canSignIn = ({ status }: Snapshot): boolean => ['signedOut', 'signingIn', 'navigating'].includes(status)

export const canCancel = ({ status }: Snapshot): boolean =>
  ['choosingProvider', 'signingIn', 'navigating', 'awaitingSecondScreen'].includes(status)
