import type { HttpResponse } from '../../machines/domain/platform.ts'
import type { Route } from './service/api.ts'
import { bearerOf, tokenParameter } from './service/registration.ts'
import { remember, type Service } from './service/state.ts'
import { htmlAnswer, parseFields, type Call } from './service/wire.ts'

interface Bucket {
  /** Milliseconds of credit: whole numbers keep the limit exact. */
  credit: number
  at: number
  hasDevice?: boolean
}

export type Throttle = (call: Call, route: Route, answer: () => HttpResponse) => HttpResponse

const COST_MS = 1000
const BURST_MS = 10 * COST_MS
const PAGE = '<html><head><title>429 Too Many Requests</title></head><body><h1>429 Too Many Requests</h1></body></html>'

/**
 * Adobe tells devices apart by address, which they all share here. So a device is its id, and it inherits the bucket
 * of the registration that it made before it first gave that id.
 */
export function createThrottle(service: Service): Throttle {
  const byDevice = new Map<string, Bucket>()
  const byClient = new Map<string, Bucket>()

  function bucketOf(call: Call, { endpoint }: Route): Bucket {
    const fresh: Bucket = { credit: BURST_MS, at: service.clock.now() }
    const clientId = endpoint === 'token' ? tokenParameter(call, 'client_id') : bearerOf(service, call)?.clientId
    if (clientId && !byClient.has(clientId)) remember(byClient, clientId, fresh)
    const ofClient = byClient.get(clientId ?? '') ?? fresh

    const device = call.headers['x-forwarded-for'] ?? call.headers['ap-device-identifier']
    if (!device) return ofClient
    if (!byDevice.has(device)) {
      remember(byDevice, device, Object.assign(ofClient.hasDevice ? fresh : ofClient, { hasDevice: true }))
    }
    return byDevice.get(device)!
  }

  return (call, route, answer) => {
    const bucket = bucketOf(call, route)
    const now = service.clock.now()
    bucket.credit = Math.min(BURST_MS, bucket.credit + Math.max(0, now - bucket.at))
    bucket.at = now
    if (bucket.credit < COST_MS) return htmlAnswer(429, PAGE)
    bucket.credit -= COST_MS

    const response = answer()
    const clientId = route.endpoint === 'register' && parseFields(response.body)?.client_id
    if (typeof clientId === 'string') remember(byClient, clientId, bucket)
    return response
  }
}
