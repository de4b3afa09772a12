import { EntitlementError } from '../index.ts'
import { connect, type Connection, type Target } from './connection.ts'
import { forgetDeparture } from './departure.ts'
import { start } from './launch.ts'
import { findLogout, forgetLogout, noteLogout } from './logout-note.ts'
import { messageOf, type Page } from './page.ts'
import { checkSettings, chooseOrigin, type Settings } from './settings.ts'
import { isLoggingIn, signedInProviderId } from './snapshots.ts'
import { trackSelection } from './tracking.ts'
import type { RequestorOptions } from './types.ts'
import { createVisit, type Visit } from './visit.ts'

type Work = (connection: Connection, refuse: (reason: string) => void) => unknown

/** Takes the page's calls in turn, and keeps the client that serves them. */
export interface Session {
  readonly visit: Visit
  setRequestor(requestorId: string, endpoints: unknown, options: RequestorOptions): void
  setSelectedProvider(providerId: string | null): void
  logout(): void
  /**
   * Runs `work` in turn, once `setRequestor` has ended. `tellRefusal` answers the page instead when no requestor is set,
   * or when `work` calls `refuse`.
   */
  run(work: Work, tellRefusal?: () => void): void
  stop(): void
}

export const NO_REQUESTOR = 'No requestor is set. Call setRequestor first, and see that it succeeds.'

export const refuseAuthentication = (page: Page): void => page.call('setAuthenticationStatus', 0, 'Internal Error')

export function createSession(page: Page, settings: Settings): Session {
  const visit = createVisit()
  let current: Connection | undefined
  /** That of the last `setRequestor`, which may still be running. */
  let namedRequestorId: string | undefined
  let isStopped = false
  /** Resolves to the connection if a requestor is set. It never rejects. */
  let ready = Promise.resolve<Connection | undefined>(undefined)

  function connectionTo(target: Target): Connection {
    if (current?.baseUrl === target.baseUrl && current.applicationId === target.applicationId) return current
    const next = connect({ page, visit, settings, ...target, onPick: setSelectedProvider, resumePlays })
    current?.close()
    current = next
    return next
  }

  function setRequestor(requestorId: string, endpoints: unknown, options: RequestorOptions): void {
    namedRequestorId = requestorId
    // Read now, since a `logout` that follows this call is the page's own to finish.
    const logout = findLogout(settings.notes, requestorId)
    ready = ready
      .then(async () => {
        if (isStopped) return undefined
        checkSettings(settings)
        const baseUrl = chooseOrigin(page, settings, endpoints)
        const connection = connectionTo({ baseUrl, applicationId: options.applicationId })
        visit.options = options
        return (await start({ page, visit, settings, connection, requestorId, logout })) ? connection : undefined
      })
      .catch((error: unknown) => {
        if (!isStopped) page.complain('USAGE', messageOf(error))
        return undefined
      })
  }

  function run(work: Work, tellRefusal?: () => void): void {
    // Many pages answer each status 0 with `getAuthentication`. Refusing that in turn would never end.
    const answersRefusal = page.isHearing('refusal')
    function refuse(reason: string): void {
      if (answersRefusal) return
      page.complain('USAGE', reason)
      page.later(() => page.answer('refusal', () => tellRefusal?.()))
    }
    ready
      .then((connection) => {
        if (isStopped) return undefined
        return connection ? work(connection, refuse) : refuse(NO_REQUESTOR)
      })
      .catch((error: unknown) => {
        // The client's failures have reached the page through the delegate.
        if (!(error instanceof EntitlementError)) throw error
      })
  }

  function resumePlays(): void {
    if (visit.carriedResources.size === 0) return
    run(({ tv }) => {
      for (const resource of visit.carriedResources) void tv.checkAuthorization(resource)
      visit.carriedResources.clear()
    })
  }

  async function select({ tv, login, status }: Connection, providerId: string): Promise<void> {
    const snapshot = tv.getSnapshot()
    trackSelection(page, providerId)
    if (signedInProviderId(snapshot) === providerId) {
      await status.ask('checkAuthentication', tv.checkAuthentication)
      return
    }
    login.prepare(providerId)
    tv.setSelectedProvider(providerId)
    if (isLoggingIn(snapshot)) return
    // In Adobe's JavaScript SDK a choice alone starts the login, also to replace a TempPass.
    await status.ask('getAuthentication', () => tv.getAuthentication({ force: snapshot.status === 'signedIn' }))
  }

  function setSelectedProvider(providerId: string | null): void {
    run(
      (connection) => (providerId ? select(connection, providerId) : connection.login.cancel()),
      () => refuseAuthentication(page),
    )
  }

  function logout(): void {
    if (namedRequestorId && !isStopped) {
      forgetDeparture(namedRequestorId)
      noteLogout(settings.notes, namedRequestorId, current?.tv.getSnapshot())
    }
    run(
      ({ tv, status, logout }) =>
        logout.run(() => status.ask('logout', tv.logout)).then(() => forgetLogout(settings.notes, visit.requestorId)),
      () => refuseAuthentication(page),
    )
  }

  /** Has the client read its storage again, and ask the service about a login that is still open. */
  const catchUp = (): void => run(({ tv }) => tv.setRequestor(visit.requestorId))

  // A page that the browser kept frozen may have missed a login or logout.
  page.listen('pageshow', ({ persisted }) => {
    if (!persisted || !visit.requestorId) return
    forgetDeparture(visit.requestorId)
    current?.logout.resume()
    catchUp()
  })

  // The login may have ended where this page cannot see it: in the provider's app, or in a window that never came back.
  page.onForeground(() => {
    const snapshot = current?.tv.getSnapshot()
    const hasFailed = snapshot?.status === 'signedOut' && !!snapshot.error
    if (visit.requestorId && (snapshot?.status === 'navigating' || hasFailed)) catchUp()
  })

  return {
    visit,
    run,
    setRequestor,
    setSelectedProvider,
    logout,
    stop() {
      isStopped = true
      current?.close()
    },
  }
}
