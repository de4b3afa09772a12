import type { HttpResponse } from '../../../machines/domain/platform.ts'
import { bearerOf, invalidClient } from './registration.ts'
import type { Service } from './state.ts'
import { json, parseFields, type Call } from './wire.ts'

/** Adobe serves these at another origin than the rest. */
export const RESET_ROUTES = {
  resetPass: 'DELETE reset-tempass/v3/reset',
  resetPassByKey: 'DELETE reset-tempass/v3/reset/generic',
}

const refuse = (status: number, message: string): HttpResponse => json(status, { status, message })

/** As at Adobe, a device or key that is missing, or is `all`, stands for everyone. */
export function resetPass(service: Service, call: Call, kind: 'device' | 'identity'): HttpResponse {
  const registration = bearerOf(service, call)
  if (!registration) return refuse(401, 'The access token is missing, unknown or expired.')
  if (registration.revoked) return invalidClient(403)

  const query = call.url.searchParams
  const [requestorId, providerId] = [query.get('requestor_id') ?? '', query.get('mvpd_id') ?? '']
  const requestor = registration.requestorIds.includes(requestorId) && service.world.requestors.get(requestorId)
  if (!requestor) return refuse(400, "requestor_id must be one of the software statement's requestors.")
  const pass = requestor.providers.get(providerId)?.tempPass
  if (!pass) return refuse(400, "mvpd_id must be one of the requestor's passes.")
  if (kind === 'identity' && pass.resources === undefined) return refuse(400, 'Only a promotional pass has keys.')

  const whose = query.get(kind === 'device' ? 'device_id' : 'key') || 'all'
  for (const [key, trial] of service.trials) {
    const [, , keyKind, holder] = JSON.parse(key) as string[]
    const names = keyKind === 'device' ? [holder] : Object.values(parseFields(holder) ?? {})
    const isOfPass = trial.requestorId === requestorId && trial.providerId === providerId
    if (isOfPass && keyKind === kind && (whose === 'all' || names.includes(whose))) service.trials.delete(key)
  }
  return { status: 204, headers: {}, body: '' }
}
