import { describeDevice } from '../../../adapters/pass/device-info.ts'
import type { DeviceInfo } from '../../../adapters/pass/settings.ts'
import type { Visit } from '../visit.ts'

const MAX_USER_AGENT_LENGTH = 512

/** The system of an app whose user agent names only its HTTP library. On Apple's, only a TV signs in with a code. */
function systemOfApp(userAgent: string, showsCodes: boolean): DeviceInfo {
  if (/okhttp/i.test(userAgent)) return { osName: 'Android', osFamily: 'Android' }
  if (/Linux|X11/.test(userAgent)) return {}
  if (!/CFNetwork|Darwin|Alamofire/.test(userAgent)) return { osName: 'Unknown' }
  if (/macOS|\((x86_64|arm64)\)/.test(userAgent)) return { osName: 'Mac OS', osFamily: 'macOS' }
  const osName = showsCodes ? 'tvOS' : 'iOS'
  return { osName, osFamily: osName }
}

/** Whatever the device says of itself, its address is the one that the gateway saw. */
export function deviceInfoOf({ body, device, address, userAgent: header = '' }: Visit): DeviceInfo {
  const held = device.read()
  const given = body.deviceInfo ?? held.deviceInfo
  const userAgent = String(given?.userAgent ?? header.slice(0, MAX_USER_AGENT_LENGTH))
  const info = describeDevice({ ...given, userAgent })
  // A client on the device itself knows no better than Linux, where no sign fits. A server must not guess so.
  const isGuess = info.osName === 'Linux' && !given?.osName && !info.osFamily
  return Object.assign(info, isGuess && systemOfApp(userAgent, (body.flow ?? held.flow) === 'second-screen'), {
    connectionIp: address.ip,
    connectionPort: address.port?.toString(),
  })
}

/** Without this header, Node would name itself to Adobe as the device's browser. */
export const userAgentOf = ({ userAgent }: DeviceInfo): string =>
  String(userAgent ?? '')
    .replace(/[^ -~]/g, '?')
    .trim() || 'Unknown'
