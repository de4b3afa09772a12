import type { HttpResponse } from '../../../machines/domain/platform.ts'
import { nameOf, type Requestor, type SandboxProvider } from '../world.ts'
import type { Service } from './state.ts'
import { json } from './wire.ts'

/** As in Adobe's samples, a flag that was never set is left out. */
function describeProvider(service: Service, provider: SandboxProvider): object {
  const { id, authPerAggregator, passiveAuthnEnabled, platformMappingId, enablePlatformServices = false } = provider
  return {
    id,
    displayName: nameOf(provider),
    logoUrl: provider.logoUrl ?? `${service.baseUrl}/sandbox/logo.svg?provider=${encodeURIComponent(id)}`,
    authPerAggregator,
    passiveAuthnEnabled,
    isTempPass: provider.tempPass && true,
    ...(platformMappingId && {
      platformMappingId,
      enablePlatformServices,
      displayInPlatformPicker: true,
      boardingStatus: enablePlatformServices ? 'SUPPORTED' : 'PICKER',
    }),
  }
}

export function configuration(service: Service, { id, name, domains, providers }: Requestor): HttpResponse {
  return json(200, {
    device: 'unknown',
    clientType: 'html5',
    os: 'Unknown',
    requestor: {
      id,
      name,
      domains: domains.map((domain) => ({ name: domain, mvpdInitiated: false })),
      mvpds: Array.from(providers.values(), (provider) => describeProvider(service, provider)),
    },
  })
}
