import { quote } from './checks.ts'
import { saveLogin } from './service/profile-store.ts'
import { isCurrent, missingFrom, reasonToSkipLogin } from './service/sessions.ts'
import type { Service, Session } from './service/state.ts'
import { segmentsOf } from './service/wire.ts'
import type { SandboxAccount, SandboxProvider } from './world.ts'

/** Why a viewer can go no further. The pages show the message, and the browserless methods throw it. */
export class DeadEnd extends Error {}

function sessionOf(service: Service, typed: string): Session {
  const code = typed
    .normalize('NFKC')
    .replace(/[\s\p{Pd}\p{Cf}]/gu, '')
    .toUpperCase()
  const session = service.sessions.get(code)
  if (!session) throw new DeadEnd('That code is not known. Check it against the one on your TV.')
  return session
}

export function checkOpen(service: Service, session: Session): Session {
  if (session.state === 'used') throw new DeadEnd('That code has been used already.')
  if (!isCurrent(service, session))
    throw new DeadEnd('That code has expired or was replaced. Ask the app for a new one.')
  return session
}

/** The session of a code as people type it: in any case, with spaces or dashes. */
export const openSessionOf = (service: Service, typed: string): Session => checkOpen(service, sessionOf(service, typed))

/** The session behind the URL that an app opens, or behind the login page to which that leads. */
export function sessionBehind(service: Service, url: URL): Session {
  const [, , kind, requestorId, code] = segmentsOf(url)
  const isStart = kind === 'authenticate'
  const session = service.sessions.get((isStart ? code : url.searchParams.get('code')) ?? '')
  if (session && (!isStart || session.caller.requestor.id === requestorId)) return session
  throw new DeadEnd('This is not the URL of a login that the sandbox started. Start again from the app.')
}

/** Where an app's login ends. */
export function redirectUrlOf(session: Session): string {
  const missing = missingFrom(session)
  if (missing.length) throw new DeadEnd(`This login still lacks ${missing.join(', ')}. Resume it with its code first.`)
  return session.redirectUrl!
}

export function providerOf(session: Session): SandboxProvider {
  if (!session.provider) throw new DeadEnd('No provider has been chosen for this code. Choose one.')
  return session.provider
}

/** Takes the viewer's choice, if the TV left it open, and tells whether a login is still needed. */
export function chooseProvider(service: Service, session: Session, providerId?: string): boolean {
  if (providerId && providerId !== session.provider?.id) {
    if (session.provider) throw new DeadEnd(`The provider for this code is already ${quote(session.provider.id)}.`)
    session.provider = session.caller.requestor.providers.get(providerId)
    if (!session.provider)
      throw new DeadEnd(`This app does not list the provider ${quote(providerId)}. Choose another.`)
  }
  return !reasonToSkipLogin(service, session.caller, providerOf(session))
}

export function logIn(service: Service, session: Session, account: SandboxAccount): void {
  saveLogin(service, session.caller, providerOf(checkOpen(service, session)), account)
  session.state = 'used'
  session.loggedInAt = service.clock.now()
}

export function logoutBehind(service: Service, url: URL): { provider: SandboxProvider; redirectUrl: string } {
  const logout = service.logouts.get(url.searchParams.get('ticket') ?? '')
  if (!logout) throw new DeadEnd('This is not the URL of a logout that the sandbox started.')
  return logout
}
