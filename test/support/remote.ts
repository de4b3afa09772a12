import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { connectAccessEnabler } from 'tve-enabler/remote'

export const GATEWAY_URL = 'https://gateway.example.tv'
/** From the range that is kept for documentation. Nothing is ever sent there. */
export const HOME = { ip: '203.0.113.7', port: 51_000 }
const DEFAULT_REDIRECT_URL = 'adobepass://ios.app'

/** Hands a remote client's request to a gateway, with no socket. */
export async function deliver(gateway, { url, method, headers, body }) {
  const response = await gateway.fetch(new Request(url, { method, headers, body }), HOME)
  return { status: response.status, headers: Object.fromEntries(response.headers), body: await response.text() }
}

/**
 * Makes remote clients from the options of a client on the device: those about the service go to a gateway, and all
 * such gateways share a store.
 */
export function remoteClients({ clock, sandbox, link }, requestors = []) {
  const store = memoryGatewayStore({ clock })
  let isCutOff = false

  // A device with no network reaches neither.
  const { setOffline } = sandbox
  sandbox.setOffline = (isOffline) => setOffline((isCutOff = isOffline))

  return function connect({
    baseUrl,
    softwareStatement,
    domainName,
    http,
    pacing,
    preauthorizationBatchSize,
    ...options
  }) {
    const settings = {
      ...{ baseUrl, softwareStatement, domainName, http, pacing, preauthorizationBatchSize, store, clock },
      requestorIds: ['EXAMPLE', 'SISTER', 'OTHER', ...requestors],
      redirectUrls: [DEFAULT_REDIRECT_URL, 'https://example.tv/*', options.redirectUrl].filter(
        (url) => typeof url === 'string',
      ),
      newDevices: false,
      acceptDeviceIds: true,
    }
    const gateway = createGateway(settings)
    /** `mistakes` are the settings of a gateway that was deployed wrongly. */
    const forward = (request, mistakes?) =>
      deliver(mistakes ? createGateway({ ...settings, ...mistakes }) : gateway, request)

    async function send(request) {
      if (isCutOff) throw new TypeError('Failed to fetch')
      return link.proxy(request, forward)
    }
    return connectAccessEnabler({ gatewayUrl: GATEWAY_URL, http: send, ...options })
  }
}
