import type { DeviceInfo } from '../../../adapters/pass/settings.ts'

/**
 * Adobe decides by the platform which providers it lists. Devices share a list only if it was asked for in the same
 * words, so the request for a list describes a platform from this table, and holds nothing that a device has typed.
 */
export interface Platform {
  name: string
  deviceInfo: DeviceInfo
}

type Row = [name: string, sign: RegExp, model: string, osName: string, manufacturer?: string, osFamily?: string]

/** The first sign that a device shows counts. The models are those of Adobe's samples, where it has one. */
const PLATFORMS: Row[] = [
  ['fire-tv', /\bAFT[A-Z\d]|Fire ?TV|^(TV|SetTopBox|MediaPlayer) .*Amazon/, 'AFTM', 'Android', 'Amazon'],
  ['fire', /Amazon|Fire ?OS|\bSilk\//i, 'Fire', 'Android', 'Amazon'],
  ['chromecast', /CrKey|Chromecast/i, 'Chromecast', 'Linux', 'Google'],
  ['xbox', /Xbox/i, 'Xbox', 'Windows', 'Microsoft'],
  ['playstation', /PlayStation/i, 'PlayStation', 'Linux', 'Sony', 'PlayStation OS'],
  ['nintendo', /Nintendo/i, 'Nintendo', 'Unknown', 'Nintendo'],
  ['roku', /Roku/i, 'Roku', 'Roku OS', 'Roku'],
  ['tvos', /Apple ?TV|tvOS/i, 'AppleTV', 'tvOS', 'Apple'],
  ['ipad', /iPad/, 'iPad', 'iOS', 'Apple'],
  ['ios', /\biOS|iPhone/, 'iPhone', 'iOS', 'Apple'],
  ['tizen', /Tizen/i, 'Unknown', 'Linux', 'Samsung', 'Tizen'],
  ['webos', /web[o0]s/i, 'Unknown', 'webOS', 'LG'],
  ['vizio', /VIZIO/i, 'Unknown', 'Linux', 'Vizio'],
  ['android', /Android/i, 'Unknown', 'Android'],
  ['windows', /Windows/i, 'Unknown', 'Windows'],
  ['mac', /Mac ?OS|OS X/i, 'Unknown', 'Mac OS', 'Apple', 'macOS'],
  ['chrome-os', /Chrome OS/i, 'Unknown', 'Chrome OS', undefined, 'Linux'],
  ['linux', /Linux/i, 'Unknown', 'Linux'],
]
const UNIDENTIFIED: Row = ['unidentified', /^/, 'Unknown', 'Unknown']
const HARDWARE = ['Desktop', 'GamesConsole', 'MediaPlayer', 'MobilePhone', 'SetTopBox', 'TV', 'Tablet']

export function platformOf(device: DeviceInfo): Platform {
  const { primaryHardwareType: hardware, userAgent = '' } = device
  const words = [device.model, device.manufacturer, device.vendor, device.osName, device.osFamily, device.osVendor]
  const signs = [hardware, ...words, userAgent].join(' ')
  const [name, , model, osName, manufacturer, osFamily] = PLATFORMS.find(([, sign]) => sign.test(signs)) ?? UNIDENTIFIED
  const primaryHardwareType = HARDWARE.find((known) => known === hardware)
  const isBrowser = !!device.browserName || String(userAgent).startsWith('Mozilla/')
  return {
    name: [name, primaryHardwareType, isBrowser && 'web'].filter(Boolean).join('-'),
    deviceInfo: {
      primaryHardwareType,
      model,
      version: 'Unknown',
      manufacturer,
      vendor: manufacturer,
      osName,
      osFamily,
      osVersion: 'Unknown',
      connectionType: 'Unknown',
      userAgent: `${isBrowser ? 'Mozilla/5.0' : 'App'} (${osFamily ?? osName}; ${model})`,
    },
  }
}
