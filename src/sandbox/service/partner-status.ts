import type { SandboxProvider } from '../world.ts'
import type { SandboxErrorCode } from './errors.ts'
import type { Service } from './state.ts'
import { asFields, fromBase64, isText, parseFields, type Call } from './wire.ts'

/** What `AP-Partner-Framework-Status` says, or the first thing wrong with it. */
export type PartnerStatus =
  | { provider: SandboxProvider; expiresAt: number; problem?: undefined }
  | { provider: SandboxProvider | undefined; problem: SandboxErrorCode }

export function readPartnerStatus(service: Service, call: Call, expected?: { id: string }): PartnerStatus {
  const status = parseFields(fromBase64(call.headers['ap-partner-framework-status']))
  const access = asFields(status?.frameworkPermissionInfo)?.accessStatus
  const { id, expirationDate } = asFields(status?.frameworkProviderInfo) ?? {}
  const provider = isText(id)
    ? [...service.world.providers.values()].find((known) => known.platformMappingId === id)
    : undefined
  // Apple's framework does not always know the date.
  const expiresAt = expirationDate == null ? Infinity : Number(expirationDate)

  if (!isText(access)) return { provider, problem: 'invalid_header_pfs_permission_access_not_present' }
  if (access === 'notDetermined') return { provider, problem: 'invalid_header_pfs_permission_access_not_determined' }
  if (access !== 'granted') return { provider, problem: 'invalid_header_pfs_permission_access_not_granted' }
  if (!provider) return { provider, problem: 'invalid_header_pfs_provider_id_not_determined' }
  if (expected && expected.id !== provider.id) return { provider, problem: 'invalid_header_pfs_provider_id_mismatch' }
  if (!(service.clock.now() < expiresAt)) return { provider, problem: 'invalid_header_pfs_provider_info_expired' }
  return { provider, expiresAt }
}
