import type { Hono } from 'hono'
import type { HttpAdapter } from '../../machines/domain/platform.ts'
import { checkDelay, checkFetchApi, checkFlag, checkKeys, checkOneOf, checkWhole, lookUp, quote } from './checks.ts'
import { systemClock } from './clock.ts'
import { listPasses, listProfiles, listRegistrations, listSessions, publicProfile } from './holdings.ts'
import { createNetwork, type Network } from './network.ts'
import { findRoute } from './service/api.ts'
import { publicKeyOf } from './service/media-token.ts'
import { answerSamlRequest } from './service/partner.ts'
import { removeProfiles } from './service/profile-store.ts'
import { sdkSoftwareStatement, softwareStatement } from './service/registration.ts'
import { isCurrent } from './service/sessions.ts'
import { createService, keyOf, type Service } from './service/state.ts'
import { APPLICATION_ID } from './service/streams.ts'
import { streamControls } from './stream-controls.ts'
import { checkThrottle } from './throttle.ts'
import type { Sandbox, SandboxOptions } from './types.ts'
import { chooseProvider, logIn, logoutBehind, openSessionOf, redirectUrlOf, sessionBehind } from './viewer.ts'
import { createApp } from './web/app.ts'
import { accountOf, buildWorld, pickProviders, removeProvider } from './world.ts'

const OPTIONS = [
  'clock',
  'baseUrl',
  'throttle',
  'keyBits',
  'requestors',
  'providers',
  'accounts',
  'lifetimes',
  'maxResources',
  'undecided',
  'streamLimit',
]
const PROFILE_FIELDS = ['requestorId', 'providerId', 'deviceId', 'clientId', 'type', 'expiresAt'] as const
const NOT_HEADER_TEXT = /[^\t\x20-\x7e\x80-\xff]/

function originOf(baseUrl: string): string {
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined
  if (url && /^https?:$/.test(url.protocol) && url.pathname === '/') return url.origin
  throw new TypeError(`baseUrl must be an origin such as https://sandbox.invalid, not ${quote(baseUrl)}.`)
}

/** API calls skip `Request` and `Response`, whose streams would cost far more than the call itself. */
function inProcess(network: Network, fetchPage: Sandbox['fetch']): HttpAdapter {
  return async (request) => {
    const { method, body, signal } = request
    const headers: Record<string, string> = {}
    for (const [name, value] of Object.entries(request.headers)) {
      if (NOT_HEADER_TEXT.test(value)) throw new TypeError(`The header ${name} holds text that HTTP cannot carry.`)
      headers[name.toLowerCase()] = value
    }
    const url = new URL(request.url)
    const route = findRoute(method, url)
    if (route) return network.send({ method, url, headers, body }, route, signal)

    if (signal?.aborted) throw signal.reason
    checkFetchApi(`${url.pathname} is no API call, and a page`)
    const response = await fetchPage(new Request(url, { method, headers, body }))
    return { status: response.status, headers: Object.fromEntries(response.headers), body: await response.text() }
  }
}

/**
 * Makes a stand-in for Adobe's service that runs in this process. It opens no port and starts no timer.
 *
 * @example
 * const clock = createVirtualClock()
 * const { baseUrl, softwareStatement, http } = createSandbox({ clock })
 * const tv = createAccessEnabler({ baseUrl, softwareStatement, http, clock, domainName: 'example.tv' })
 */
export function createSandbox(options: SandboxOptions = {}): Sandbox {
  checkKeys('option', options, OPTIONS)
  const { clock = systemClock, keyBits = 2048 } = options
  const baseUrl = originOf(options.baseUrl ?? 'https://sandbox.invalid')
  const world = buildWorld(options)
  const service: Service = createService({ baseUrl, clock, world, keyBits: checkWhole('keyBits', keyBits, 512, 4096) })
  const network = createNetwork(service)
  network.throttled = checkThrottle(options.throttle ?? false)

  let app: Hono | undefined
  const fetch: Sandbox['fetch'] = async (request) => (app ??= createApp(service, network)).fetch(request)

  const http = inProcess(network, fetch)
  const controls = streamControls(service)
  if (options.streamLimit !== undefined) controls.setStreamLimit(options.streamLimit)

  return {
    ...controls,
    baseUrl,
    http,
    concurrency: { baseUrl, applicationId: APPLICATION_ID, http },
    fetch,
    softwareStatement: softwareStatement(),
    sdkSoftwareStatement: sdkSoftwareStatement(),
    softwareStatementFor(...requestorIds) {
      if (!requestorIds.length) throw new TypeError('softwareStatementFor needs the id of at least one requestor.')
      return softwareStatement(requestorIds.map((id) => lookUp('requestor', world.requestors, id).id))
    },
    get publicKey() {
      return publicKeyOf(service)
    },
    requests: network.log,
    onRequest(listener) {
      network.listeners.add(listener)
      return () => void network.listeners.delete(listener)
    },

    login(url, { account } = {}) {
      const session = sessionBehind(service, new URL(url, baseUrl))
      const redirectUrl = redirectUrlOf(session)
      logIn(service, session, accountOf(world, account))
      return redirectUrl
    },
    failLogin: (url) => redirectUrlOf(sessionBehind(service, new URL(url, baseUrl))),
    activate(code, { providerId, account } = {}) {
      const [session, subscriber] = [openSessionOf(service, code), accountOf(world, account)]
      if (chooseProvider(service, session, providerId)) logIn(service, session, subscriber)
    },
    finishLogout: (url) => logoutBehind(service, new URL(url, baseUrl)).redirectUrl,
    appleStatus({ providerId, accessStatus = 'granted', expiresAt = clock.now() + world.lifetimes.profile } = {}) {
      checkOneOf('access status', accessStatus, ['granted', 'denied', 'restricted', 'notDetermined'])
      const provider = providerId === undefined ? undefined : lookUp('provider', world.providers, providerId)
      if (provider && !provider.platformMappingId) {
        throw new TypeError(`Apple does not know the provider ${quote(providerId)}. Give it a platformMappingId.`)
      }
      return {
        frameworkPermissionInfo: { accessStatus },
        frameworkProviderInfo: provider ? { id: provider.platformMappingId, expirationDate: String(expiresAt) } : {},
      }
    },
    appleResponse: (samlRequest, { account } = {}) => answerSamlRequest(service, samlRequest, account),

    profiles: () => listProfiles(service),
    sessions: () => listSessions(service),
    passes: () => listPasses(service),
    providers: (requestorId) => [...lookUp('requestor', world.requestors, requestorId).providers.keys()],
    registrations: () => listRegistrations(service),
    dropProfiles(filter = {}) {
      if (typeof filter === 'function') return removeProfiles(service, (profile) => filter(publicProfile(profile)))
      checkKeys('profile field', filter, PROFILE_FIELDS)
      removeProfiles(service, (profile) =>
        PROFILE_FIELDS.every((key) => (filter[key] ?? profile[key]) === profile[key]),
      )
    },
    expireAccessTokens: () => service.accessTokens.clear(),
    expireCodes() {
      for (const session of service.sessions.values()) if (isCurrent(service, session)) session.state = 'expired'
    },
    revokeClients(settings) {
      for (const registration of service.registrations.values()) {
        registration.revoked = true
        registration.isForbidden = settings?.forbidden === true
      }
    },
    resetTempPasses: () => service.trials.clear(),
    setProviders(requestorId, providerIds) {
      lookUp('requestor', world.requestors, requestorId).providers = pickProviders(world.providers, providerIds)
    },
    removeProvider(providerId, settings = {}) {
      checkKeys('option', settings, ['mergedInto'])
      removeProvider(world, providerId, settings.mergedInto)
    },
    degrade(requestorId, providerId, rule) {
      lookUp('provider', lookUp('requestor', world.requestors, requestorId).providers, providerId)
      if (rule === null) return void service.degradations.delete(keyOf(requestorId, providerId))
      checkOneOf('degradation rule', rule, ['AuthNAll', 'AuthZAll', 'AuthZNone'])
      service.degradations.set(keyOf(requestorId, providerId), rule)
    },
    setOffline: (offline) => void (network.offline = checkFlag('offline', offline)),
    setLatency: (ms) => void (network.latencyMs = checkDelay('The latency', ms)),
    setThrottle: (throttle) => void (network.throttled = checkThrottle(throttle)),
    fault: network.faults.add,
    clearFaults: network.faults.clear,
  }
}
