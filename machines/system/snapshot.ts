import type { AuthenticationContext } from '../authentication/authentication.ts'
import { required } from '../chart-parts.ts'
import type { EntitlementError, ErrorInfo } from '../domain/errors.ts'
import type { Ports } from '../domain/ports.ts'
import type { AuthenticationToken } from '../domain/records.ts'
import type { Provider, SignOutReason, Snapshot } from '../domain/types.ts'
import { findProvider, toProfile, toProvider } from '../domain/validity.ts'
import type { LogoutContext } from '../logout/logout.ts'

// What the app sees of the machines: plain values, never their states.

export interface MachineState<Context> {
  context: Context
  value: string | object
}

/** The part of the sign-in machine's context that the app sees. */
export interface ShownSignIn {
  ports: Ports
  /** The sign-in that the app last saw. */
  token?: AuthenticationToken
  /** What the running login shows. */
  screen?: Snapshot
  /** How the last login failed. */
  error?: EntitlementError
  reason?: SignOutReason
}

const providerOf = (ports: Ports, id = ''): Provider =>
  toProvider(findProvider(ports.store.read(), id) ?? { id, displayName: id, logoUrl: '', isTempPass: false })

const withFailure = (error?: EntitlementError): { error?: ErrorInfo } => (error ? { error: error.toJSON() } : {})

export function describeLogin({ context, value }: MachineState<AuthenticationContext>): Snapshot {
  const { ports, login, providers, setback } = context
  if (value === 'showingPicker') return { status: 'choosingProvider', providers: required(providers) }
  if (!login) return { status: 'signingIn' }
  const { code, url, expiresAt, providerId } = login
  // A page that is asked for again stays on screen while its session is checked.
  if (value === 'navigating' || value === 'creatingSession') {
    return { status: 'navigating', url: required(url), provider: providerOf(ports, providerId) }
  }
  return value === 'awaitingSecondScreen'
    ? { status: value, code, expiresAt, ...(url && { url }), ...withFailure(setback) }
    : { status: 'signingIn' }
}

export const describeToken = (ports: Ports, token: AuthenticationToken): Snapshot & { status: 'signedIn' } => ({
  status: 'signedIn',
  profile: toProfile(token),
  provider: providerOf(ports, token.providerId),
})

export function describeSignIn({ context, value }: MachineState<ShownSignIn>): Snapshot {
  const { ports, token, screen, error, reason } = context
  if ('loggingIn' in Object(value)) return screen ?? { status: 'signingIn' }
  if (token) return { ...describeToken(ports, token), ...withFailure(error) }
  return { status: 'signedOut', ...(error ? withFailure(error) : reason && { reason }) }
}

export function describeLogout({ context }: MachineState<LogoutContext>): Snapshot {
  const url = context.page?.url
  return { status: 'signingOut', ...(url && { url }) }
}
