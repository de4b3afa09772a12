import type { SandboxProvider } from '../world.ts'
import { Refusal } from './errors.ts'
import { keyOf, type Caller, type Service, type Trial } from './state.ts'
import { fromBase64, isText, parseFields, type Call } from './wire.ts'

export interface Pass extends Trial {
  expiresAt: number
  /** Absent on a basic pass. */
  remaining: number | undefined
  /** Counts a play, and starts the trial if this is its first. */
  consume(resource: string): void
}

function readIdentity(call: Call): string {
  const identity = parseFields(fromBase64(call.headers['ap-temppass-identity']))
  if (identity && Object.values(identity).some(isText)) return JSON.stringify(identity)
  throw new Refusal(
    'invalid_header_identity_for_temporary_access',
    'Send AP-TempPass-Identity: base64 of a JSON object such as {"email":"<hash>"}.',
  )
}

/** The caller's trial, or a refusal if it is over. A known device or a known identity continues its trial. */
export function openPass(service: Service, call: Call, caller: Caller, provider: SandboxProvider): Pass {
  const limit = provider.tempPass?.resources
  const keys = [keyOf(caller.requestor.id, provider.id, 'device', caller.deviceId)]
  if (limit !== undefined) keys.push(keyOf(caller.requestor.id, provider.id, 'identity', readIdentity(call)))

  const now = service.clock.now()
  const known = keys.flatMap((key) => service.trials.get(key) ?? [])
  for (const { startedAt, used } of known) {
    if (now >= startedAt + service.world.lifetimes.tempPass)
      throw new Refusal('temporary_access_duration_limit_exceeded')
    if (used.size >= (limit ?? Infinity)) throw new Refusal('temporary_access_resources_limit_exceeded')
  }
  const trial = known[0] ?? {
    requestorId: caller.requestor.id,
    providerId: provider.id,
    deviceId: caller.deviceId,
    startedAt: now,
    used: new Set<string>(),
  }
  return {
    ...trial,
    expiresAt: trial.startedAt + service.world.lifetimes.tempPass,
    remaining: limit === undefined ? undefined : limit - trial.used.size,
    consume(resource) {
      for (const key of keys) {
        if (!service.trials.has(key)) service.trials.set(key, trial)
        if (limit !== undefined) service.trials.get(key)!.used.add(resource)
      }
    },
  }
}
