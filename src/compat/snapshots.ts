import type { Snapshot } from '../index.ts'

export const isLoggingIn = ({ status }: Snapshot): boolean =>
  status === 'signingIn' || status === 'choosingProvider' || status === 'navigating'

/** Empty when the viewer is not signed in. */
export const signedInProviderId = (snapshot: Snapshot): string =>
  snapshot.status === 'signedIn' ? snapshot.provider.id : ''
