import type { Snapshot } from 'tve-enabler'

/** One sentence for each status. TypeScript reports a status that is left out. */
export function headline(snapshot: Snapshot): string {
  switch (snapshot.status) {
    case 'idle':
    case 'initializing':
      return 'Starting…'
    case 'failed':
      return `The app could not start (${snapshot.error.code}).`
    case 'signedOut':
      return snapshot.error ? `You are signed out (${snapshot.error.code}).` : 'You are signed out.'
    case 'choosingProvider':
      return 'Choose your TV provider.'
    case 'signingIn':
      return 'Signing in…'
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

/** Back on the provider's page can restore this one while it is still `navigating`, so Sign in stays on offer. */
export const canSignIn = ({ status }: Snapshot): boolean => ['signedOut', 'signingIn', 'navigating'].includes(status)

export const canCancel = ({ status }: Snapshot): boolean =>
  ['choosingProvider', 'signingIn', 'navigating', 'awaitingSecondScreen'].includes(status)
