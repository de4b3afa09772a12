import type { AnyActorRef } from 'xstate'
import type { AuthenticationContext } from '../authentication/authentication.ts'
import type { ConfirmationContext } from '../authentication/confirmation.ts'
import type { SignInContext } from '../authentication/sign-in.ts'
import type { AuthorizationContext } from '../authorization/authorization.ts'
import { required } from '../chart-parts.ts'
import { toSeen, type Bookmark, type LoginStep } from '../domain/bookmark.ts'
import { logoutCount } from '../domain/logout-fence.ts'
import type { Ports } from '../domain/ports.ts'
import { currentToken, doubtAbout } from '../domain/validity.ts'
import type { LogoutContext } from '../logout/logout.ts'
import type { SecondScreenContext } from '../second-screen/second-screen.ts'

/** A running machine, as far as reading it needs. */
interface Running<Context = unknown> {
  context: Context
  children: Record<string, AnyActorRef | undefined>
  hasTag(tag: string): boolean
  value: unknown
}

const childOf = <Context>({ children }: Running, id: string): Running<Context> | undefined =>
  children[id]?.getSnapshot()

function stepOf(authentication: Running<AuthenticationContext>): LoginStep {
  const { login } = authentication.context
  const confirming = childOf<ConfirmationContext>(authentication, 'confirmation')?.context
  const polling = childOf<SecondScreenContext>(authentication, 'second-screen')?.context
  return {
    isAskingPartner: authentication.value === 'choosingProvider' || undefined,
    session: login && { code: login.code, expiresAt: login.expiresAt },
    pause: confirming
      ? { endsAt: confirming.checkAt, error: confirming.error }
      : polling && { endsAt: polling.pollAt, error: polling.setback },
    checks: confirming?.checks,
  }
}

/** For machines that know nothing but what is stored, and are not being launched. */
export function storedBookmark({ store }: Ports): Bookmark {
  const stored = store.read()
  return { seen: toSeen(currentToken(stored)), logouts: logoutCount(stored.records), isUnannounced: true, wishes: {} }
}

/** Reads where the machines rest. They must have a requestor, and wait for nothing but the viewer or a timer. */
export function bookmarkOf(system: Running): Bookmark {
  const logout = childOf<LogoutContext>(system, 'logout')?.context
  if (logout) return { ...storedBookmark(logout.ports), logoutPage: logout.page }

  const signIn = required(childOf<SignInContext>(system, 'sign-in'))
  const { ports, seen, logouts, isUnannounced, reason, error, next } = signIn.context
  const authentication = childOf<AuthenticationContext>(signIn, 'authentication')
  const { providerId, skipPicker, resource } = authentication
    ? { ...authentication.context, providerId: undefined }
    : next
  return {
    seen,
    logouts,
    isUnannounced,
    doubt: signIn.hasTag('doubtful') ? undefined : doubtAbout(ports.store.read()),
    reason,
    error,
    wishes: { providerId, skipPicker, resource },
    login: authentication && stepOf(authentication),
  }
}

/** The play that waits for the login, if the machines have been asked for one since they started. */
export const waitingPlayOf = (system: Running): AuthorizationContext | undefined =>
  Object.keys(system.children)
    .map((id) => childOf<AuthorizationContext>(system, id))
    .find((child) => child?.hasTag('awaitsSignIn'))?.context
