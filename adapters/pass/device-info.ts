import { withoutUndefined } from './objects.ts'
import type { DeviceInfo } from './settings.ts'

// Adobe allows only certain words in these fields. In each table, the first sign that the user agent shows counts.

/** The family is the name unless it is given. Adobe has no name for Tizen or a PlayStation, only a family. */
const SYSTEMS: [sign: RegExp, osName: string, osFamily?: string][] = [
  [/Tizen/, 'Linux', 'Tizen'],
  [/PlayStation/i, 'Linux', 'PlayStation OS'],
  [/Apple ?TV|tvOS/, 'tvOS'],
  [/Roku/, 'Roku OS'],
  [/web[o0]s/i, 'webOS'],
  // Before Android, which an Xbox may also claim to be.
  [/Windows|win32/, 'Windows'],
  [/Android/, 'Android'],
  [/iP(hone|ad)/, 'iOS'],
  [/CrOS/, 'Chrome OS', 'Linux'],
  [/Macintosh|darwin/, 'Mac OS', 'macOS'],
]

const HARDWARE: [sign: RegExp, primaryHardwareType: string][] = [
  [/Xbox|PlayStation|Nintendo/i, 'GamesConsole'],
  // A TV with casting built in names that too.
  [/BRAVIA|VIZIO/, 'TV'],
  [/Apple ?TV|tvOS|Roku|\bAFT|CrKey|Chromecast|SHIELD Android|M[iI] ?(BOX|TV-A)|\bSTB\b/, 'SetTopBox'],
  // Not any "TV": on a phone, an app may add its name to the user agent.
  [/(Smart|Android|Google|Hbb|Net|Mi).?TV|\bTV (Safari|Build)|Web0S|NetCast|VIDAA/i, 'TV'],
]

const OS_VERSION = /(?:Android|OS X?|NT|Tizen|DVP-|PlayStation \d.) ?(\d[\d._]*)/

/** What the app says of the device, over what its user agent reveals. A server passes its device's as `userAgent`. */
export function describeDevice(deviceInfo?: DeviceInfo): DeviceInfo {
  const given = withoutUndefined({ ...deviceInfo })
  const platform: { navigator?: { userAgent?: string }; process?: { platform?: string } } = globalThis
  const userAgent = platform.navigator?.userAgent
  const hints = String(given.userAgent ?? `${userAgent} ${platform.process?.platform}`)
  const [, osName, osFamily = osName] = SYSTEMS.find(([sign]) => sign.test(hints)) ?? []
  return {
    primaryHardwareType: HARDWARE.find(([sign]) => sign.test(hints))?.[1],
    model: 'Unknown',
    version: 'Unknown',
    osName: osName ?? 'Linux',
    // An app that names another system must not be contradicted.
    osFamily: (given.osName ?? osName) === osName ? osFamily : undefined,
    osVersion: OS_VERSION.exec(hints)?.[1]?.replace(/_/g, '.') ?? 'Unknown',
    connectionType: 'Unknown',
    userAgent,
    ...given,
  }
}
