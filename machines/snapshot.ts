import type { SnapshotFrom } from 'xstate'
import type { authenticationMachine } from './authentication.ts'
import type { Provider, Snapshot } from './domain/types.ts'
import { findProvider, toProfile, toProvider } from './domain/validity.ts'
import type { logoutMachine } from './logout.ts'

/** What the app sees of the authentication machine: plain values, never its states. */
export function describe({ context, value }: SnapshotFrom<typeof authenticationMachine>): Snapshot {
  const { ports, token, login, providers, error } = context
  const provider = (id = ''): Provider =>
    toProvider(findProvider(ports.store.read(), id) ?? { id, displayName: id, logoUrl: '', isTempPass: false })
  const failure = error && { error: error.toJSON() }
  const [status] = Object.values(value)
  switch (status) {
    case 'signedIn':
      return { status, profile: toProfile(token!), provider: provider(token!.providerId), ...failure }
    case 'signedOut':
      return { status, ...failure }
    case 'choosingProvider':
      return { status, providers: providers! }
    case 'navigating':
      return { status, url: login!.url!, provider: provider(login!.providerId) }
    case 'awaitingSecondScreen':
      return { status, code: login!.code, expiresAt: login!.expiresAt, ...(login!.url && { url: login!.url }) }
    default:
      return { status: 'signingIn' }
  }
}

export const describeLogout = ({ context, value }: SnapshotFrom<typeof logoutMachine>): Snapshot => ({
  status: 'signingOut',
  ...(value === 'onProviderPage' && { url: context.steps!.url! }),
})

export function deepFreeze<Value>(value: Value): Value {
  if (typeof value === 'object' && !Object.isFrozen(value)) Object.values(Object.freeze(value!)).forEach(deepFreeze)
  return value
}

/** Keeps the same object until something in it changes, so that a UI can compare by identity. */
export function nextSnapshot(held: Snapshot, next: Snapshot): Snapshot {
  const isSame =
    'providers' in held && 'providers' in next
      ? held.providers === next.providers
      : held.status === next.status && JSON.stringify(held) === JSON.stringify(next)
  return isSame ? held : deepFreeze(next)
}
