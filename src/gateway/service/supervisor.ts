import { nanoid } from 'nanoid'
import type { Supervisor } from '../../../adapters/pass/settings.ts'
import { EntitlementError } from '../../../machines/domain/errors.ts'
import { fingerprint } from '../../../machines/domain/fingerprint.ts'
import { holdersOf, registrationOf } from '../device/registration.ts'
import type { Guards } from '../load/service-health.ts'
import { spread } from '../refusal.ts'
import type { Visit } from '../visit.ts'

/** How often a device that the service has never accepted registers anew, while the statement stays the same. */
const REGISTRATION_TRIAL_EVERY_MS = 30_000

const ENDPOINT = /^\/o\/client\/(\w+)|^\/api\/v2\/[^/]+\/(?:decisions\/(\w+)\/([^/?]+)|(profiles\/code|\w+))/

/** A decision comes from the viewer's provider, and one provider's outage is no other's. */
function endpointOf(path: string): { endpoint: string; part: string } {
  const [, credentials, decision, providerId = '', other = ''] = ENDPOINT.exec(path) ?? []
  const endpoint = credentials ?? decision ?? other.replace('profiles/code', 'profileForCode')
  return { endpoint, part: `${endpoint} ${providerId}` }
}

/** Any other status shows that the service is there, and a 500 may be of the caller's own making. */
const isOutage = (status: number): boolean => !status || (status >= 502 && status <= 504)

const outOfTime = (): EntitlementError =>
  new EntitlementError('timeout', "The request's time ran out before this was asked. Try again.", { action: 'retry' })

const breakerOpen = (): EntitlementError =>
  new EntitlementError('network_error', 'The service is failing, so this was not sent. Try later.', { action: 'retry' })

/** Holds one device's calls to the request's deadline, the breaker and the budget for retries. */
export function createSupervisor(visit: Visit, softwareStatement: string): Supervisor {
  const { scope, device } = visit
  const { shared, network, store } = scope
  const { clock, limits, baseUrl } = scope.settings
  /** Those of the latest call. */
  let guards: Guards | undefined

  function noteAnswer({ breaker, retries }: Guards, endpoint: string, status: number, sentAt: number): void {
    shared.report({ type: 'service.answered', endpoint, status, ms: clock.now() - sentAt })
    if (isOutage(status)) breaker.noteFailure(network)
    else breaker.noteSuccess()
    if (status >= 200 && status < 300) retries.noteSuccess()
  }

  return {
    maxPauseMs: limits.maxPauseMs,
    async watch({ url }, signal, send) {
      const { endpoint, part } = endpointOf(url.slice(baseUrl.length))
      const own = (guards = shared.service.guardsOf(part))
      if (clock.now() > scope.lastCallAt) throw outOfTime()
      if (own.breaker.status() !== 'closed' && !(await own.breaker.pass(network, signal))) {
        shared.report({ type: 'refused', limit: 'breaker' })
        scope.retryAt = Math.max(scope.retryAt ?? 0, clock.now() + spread(limits.breakerPauseMs))
        throw breakerOpen()
      }
      const sentAt = clock.now()
      try {
        const response = await send()
        noteAnswer(own, endpoint, response.status, sentAt)
        return response
      } catch (error) {
        if (error instanceof EntitlementError && error.action === 'retry') noteAnswer(own, endpoint, 0, sentAt)
        throw error
      }
    },
    allowsRetry() {
      if (!guards || clock.now() >= scope.lastCallAt) return false
      const isAllowed = guards.breaker.status() === 'closed' && guards.retries.take(device.key)
      if (!isAllowed) shared.report({ type: 'refused', limit: 'retries' })
      return isAllowed
    },
    async allowsNewRegistration() {
      // The service files sign-ins and logins under the registration, so one that has any did work, and must stay.
      if (holdersOf(device.read(), registrationOf(device.read(), visit)).length) return false
      const key = `${device.key}:statement:${fingerprint(softwareStatement)}`
      return !(await store.lease(key, nanoid(), REGISTRATION_TRIAL_EVERY_MS))
    },
  }
}
