import type { DeviceInfo } from './settings.ts'

/** Adobe's names for systems, each with what gives it away in a user agent. The first that matches counts. */
const SYSTEMS: Record<string, RegExp> = {
  tvOS: /Apple ?TV|tvOS/,
  'Roku OS': /Roku/,
  webOS: /web[o0]s/i,
  Android: /Android/,
  iOS: /iP(hone|ad)/,
  'Chrome OS': /CrOS/,
  Windows: /Windows|win32/,
  'Mac OS': /Macintosh|darwin/,
}

/** The fields that Adobe requires, as far as the platform reveals them. The service reads the user agent too. */
export function describeDevice(given?: DeviceInfo): DeviceInfo {
  const { navigator, process } = globalThis as { navigator?: Navigator; process?: { platform?: string } }
  const hints = `${navigator?.userAgent} ${process?.platform}`
  return {
    model: 'Unknown',
    version: 'Unknown',
    osName: Object.keys(SYSTEMS).find((name) => SYSTEMS[name]!.test(hints)) ?? 'Linux',
    osVersion: /(?:Android|OS X?|NT|Tizen) ?(\d[\d._]*)/.exec(hints)?.[1]!.replace(/_/g, '.') ?? 'Unknown',
    connectionType: 'Unknown',
    userAgent: navigator?.userAgent,
    // A field that the app left undefined must not erase a required one.
    ...JSON.parse(JSON.stringify(given ?? {})),
  }
}
