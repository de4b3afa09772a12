import { createAccessEnabler, type AccessEnabler, type Provider } from '../index.ts'
import { createDelegate } from './delegate.ts'
import { findDeparture, noteDeparture } from './departure.ts'
import { createLoginUi, isLoggingIn, type LoginUi } from './login-ui.ts'
import type { Page } from './page.ts'
import { toAdobeProvider, toConfigDocument } from './providers.ts'
import { checkOptions, chooseOrigin } from './settings.ts'
import { trackSelection } from './tracking.ts'
import type { CompatOptions, RequestorOptions } from './types.ts'

/** What the page has said, and what it has yet to hear. */
export interface Visit {
  requestorId: string
  options: RequestorOptions
  providers: readonly Provider[]
  hasDefaultPicker: boolean
  /** The `redirect_url` of the login under way. */
  redirectUrl?: string
  /** One entry for each `getAuthorization` that is under way. */
  awaitedResources: string[]
  /** Those of the last page load, until this one asks for them itself or they are asked again. */
  carriedResources: Set<string>
  hasUntoldLogin: boolean
  /** The page is being told, for the second time in a row, that there is no provider. */
  isHearingDeadEnd: boolean
}

type Work = (tv: AccessEnabler, refuse: (reason: string) => void) => unknown

/** One client, and its link to the page. */
export interface Session {
  readonly visit: Visit
  setRequestor(requestorId: string, endpoints: unknown, options: RequestorOptions): void
  setSelectedProvider(providerId: string | null): void
  /**
   * Runs `work` in turn, once `setRequestor` has ended. `tellRefusal` answers the page instead when no requestor is set,
   * or when `work` calls `refuse`.
   */
  run(work: Work, tellRefusal?: () => void): void
  stop(): void
}

export const NO_REQUESTOR = 'No requestor is set. Call setRequestor first, and see that it succeeds.'

export function createSession(page: Page, softwareStatement: string, compatOptions: CompatOptions): Session {
  const { environment, returnUrl, configAs, ...clientOptions } = compatOptions
  const visit: Visit = {
    requestorId: '',
    options: {},
    providers: [],
    hasDefaultPicker: true,
    awaitedResources: [],
    carriedResources: new Set(),
    hasUntoldLogin: false,
    isHearingDeadEnd: false,
  }
  let current: { tv: AccessEnabler; fixedSettings: string } | undefined
  let isStopped = false
  let isRefusing = false
  /** Resolves to whether a requestor is set. It never rejects. */
  let ready = Promise.resolve(false)

  const client = (): AccessEnabler => current!.tv
  const ui: LoginUi = createLoginUi({ page, visit, returnUrl, client, onPick: setSelectedProvider })
  const delegate = createDelegate(page, visit, ui, client)

  // A page that the browser kept frozen may have missed a login or logout.
  page.listen('pageshow', ({ persisted }) => {
    if (!persisted || !visit.requestorId) return
    noteDeparture(visit.requestorId, null)
    ui.resume()
    run((tv) => tv.setRequestor(visit.requestorId))
  })

  function disconnect(): void {
    current?.tv.stop()
    ui.endLogin()
    ui.endLogout()
  }

  /** The origin and the application id come with `setRequestor`, and a client keeps those that it was made with. */
  function connect(baseUrl: string, applicationId?: string): AccessEnabler {
    const fixedSettings = JSON.stringify([baseUrl, applicationId])
    if (current?.fixedSettings === fixedSettings) return current.tv
    const tv = createAccessEnabler({
      ...clientOptions,
      baseUrl,
      softwareStatement,
      deviceInfo: { ...clientOptions.deviceInfo, ...(applicationId && { applicationId }) },
      visitorId: () => visit.options.visitorID || undefined,
      redirectUrl: ui.redirectUrl,
      delegate,
    })
    disconnect()
    current = { tv, fixedSettings }

    let wasDoing: 'login' | 'logout' | undefined
    tv.subscribe((snapshot) => {
      const doing = isLoggingIn(snapshot) ? 'login' : snapshot.status === 'signingOut' ? 'logout' : undefined
      if (doing === 'login') visit.hasUntoldLogin = true
      if (wasDoing === 'login' && doing !== 'login') ui.endLogin()
      if (wasDoing === 'logout' && doing !== 'logout') ui.endLogout()
      wasDoing = doing
    })
    return tv
  }

  function tellConfig(): void {
    const providers = visit.providers.map((provider) => toAdobeProvider(provider, visit.options))
    const xml = toConfigDocument(visit.requestorId, providers)
    page.call('setConfig', configAs === 'text' ? new XMLSerializer().serializeToString(xml) : xml)
  }

  async function handleReturn(tv: AccessEnabler, requestorId: string): Promise<void> {
    const departure = findDeparture(requestorId)
    if (departure) {
      visit.carriedResources = new Set(departure.resources)
      await delegate.withhold(() => tv.handleExternalURL(departure.returnUrl))
      // By then the calls that the page has queued, and those that its callbacks make, have been made.
      page.after(0, () => {
        delegate.release()
        run(() => Promise.all(Array.from(visit.carriedResources, (resource) => tv.checkAuthorization(resource))))
      })
    }
    noteDeparture(requestorId, null)
  }

  async function start(requestorId: string, endpoints: unknown, options: RequestorOptions): Promise<boolean> {
    if (isStopped) return false
    checkOptions(compatOptions)
    const tv = connect(chooseOrigin(page, compatOptions, endpoints), options.applicationId)
    const isFirst = visit.requestorId !== requestorId
    visit.options = options
    try {
      await tv.setRequestor(requestorId)
      visit.providers = await tv.getProviders()
    } catch (error) {
      // The client has told the bound handlers. Adobe's SDK has no callback for this, and many pages bind none.
      page.guard(() => console.error(`tve-enabler: setRequestor failed. ${(error as Error).message}`))
      return false
    }
    visit.requestorId = requestorId
    if (options.callSetConfig !== false && page.defines('setConfig')) page.guard(tellConfig)
    if (isFirst) await handleReturn(tv, requestorId)
    return true
  }

  function run(work: Work, tellRefusal?: () => void): void {
    // Many pages answer each status 0 with `getAuthentication`. Refusing that in turn would never end.
    const answersRefusal = isRefusing
    function refuse(reason: string): void {
      if (answersRefusal) return
      page.complain('USAGE', reason)
      page.after(0, () => {
        isRefusing = true
        tellRefusal?.()
        isRefusing = false
      })
    }
    ready
      .then((hasRequestor) => isStopped || (hasRequestor ? work(client(), refuse) : refuse(NO_REQUESTOR)))
      .catch((error: Error) => {
        // The client's failures have reached the page through the delegate.
        if (error.name !== 'EntitlementError') throw error
      })
  }

  function select(tv: AccessEnabler, providerId: string): unknown {
    const snapshot = tv.getSnapshot()
    trackSelection(page, providerId)
    if (snapshot.status === 'signedIn' && snapshot.provider.id === providerId) return tv.checkAuthentication()
    ui.prepareLogin(providerId)
    tv.setSelectedProvider(providerId)
    // In Adobe's JavaScript SDK a choice alone starts the login, also to replace a TempPass.
    return isLoggingIn(snapshot) || tv.getAuthentication({ force: snapshot.status === 'signedIn' })
  }

  function setSelectedProvider(providerId: string | null): void {
    run(
      (tv) => (providerId ? select(tv, providerId) : ui.cancelLogin() && tv.setSelectedProvider(null)),
      () => page.call('setAuthenticationStatus', 0, 'Internal Error'),
    )
  }

  return {
    visit,
    run,
    setSelectedProvider,
    setRequestor(...args) {
      ready = ready
        .then(() => start(...args))
        .catch((error: Error) => {
          page.complain('USAGE', error.message)
          return false
        })
    },
    stop() {
      isStopped = true
      disconnect()
    },
  }
}
