import type { HttpResponse } from '../../machines/domain/platform.ts'
import { quote } from './checks.ts'
import type { Route } from './service/api.ts'
import { bearerOf, tokenParameter } from './service/registration.ts'
import { remember, type Service } from './service/state.ts'
import { htmlAnswer, parseFields, type Call } from './service/wire.ts'

/**
 * A call with `X-Forwarded-For` counts against that address. With `true`, any other counts against its device. With
 * `'address'`, all others count together, as those of a server that forwards no address do at Adobe.
 */
export type SandboxThrottle = boolean | 'address'

interface Bucket {
  /** Milliseconds of credit: whole numbers keep the limit exact. */
  credit: number
  at: number
  hasDevice?: boolean
}

export type Throttle = (call: Call, route: Route, byAddress: boolean, answer: () => HttpResponse) => HttpResponse

const CALLERS_OWN_ADDRESS = ''
const COST_MS = 1000
const BURST_MS = 10 * COST_MS
const PAGE = '<html><head><title>429 Too Many Requests</title></head><body><h1>429 Too Many Requests</h1></body></html>'

export function checkThrottle(throttle: SandboxThrottle): SandboxThrottle {
  if (typeof throttle === 'boolean' || throttle === 'address') return throttle
  throw new TypeError(`throttle must be true or false, or "address", not ${quote(throttle)}.`)
}

/** Each proxy appends its caller to the list, so the device comes first. */
const forwardedAddress = (call: Call): string | undefined =>
  call.headers['x-forwarded-for']?.split(',')[0]?.trim().toLowerCase() || undefined

/**
 * Adobe tells devices apart by address, and a server names its device's in `X-Forwarded-For`. Callers that name none
 * all share one address here. So unless the throttle is `byAddress`, such a device is its id, and it inherits the bucket
 * of the registration that it made before it first gave that id.
 */
export function createThrottle(service: Service): Throttle {
  const ofAddress = new Map<string, Bucket>()
  const ofDevice = new Map<string, Bucket>()
  const ofClient = new Map<string, Bucket>()
  const fullBucket = (): Bucket => ({ credit: BURST_MS, at: service.clock.now() })

  function bucketIn(buckets: Map<string, Bucket>, key: string, create = fullBucket): Bucket {
    const bucket = buckets.get(key) ?? create()
    remember(buckets, key, bucket)
    return bucket
  }

  function bucketOf(call: Call, { endpoint }: Route, byAddress: boolean): Bucket {
    const address = forwardedAddress(call)
    if (address || byAddress) return bucketIn(ofAddress, address ?? CALLERS_OWN_ADDRESS)

    const clientId = endpoint === 'token' ? tokenParameter(call, 'client_id') : bearerOf(service, call)?.clientId
    const registered = clientId ? bucketIn(ofClient, clientId) : fullBucket()
    const device = call.headers['ap-device-identifier']
    if (!device) return registered
    return bucketIn(ofDevice, device, () =>
      Object.assign(registered.hasDevice ? fullBucket() : registered, { hasDevice: true }),
    )
  }

  return (call, route, byAddress, answer) => {
    const bucket = bucketOf(call, route, byAddress)
    const now = service.clock.now()
    bucket.credit = Math.min(BURST_MS, bucket.credit + Math.max(0, now - bucket.at))
    bucket.at = now
    if (bucket.credit < COST_MS) return htmlAnswer(429, PAGE)
    bucket.credit -= COST_MS

    const response = answer()
    const clientId = route.endpoint === 'register' && parseFields(response.body)?.client_id
    if (typeof clientId === 'string') remember(ofClient, clientId, bucket)
    return response
  }
}
