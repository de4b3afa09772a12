/** Each gives the address of one request. All are kept for documentation, and nothing is ever sent there. */
export const NETWORKS = {
  hotel: () => '203.0.113.7',
  carrier: () => '198.51.100.1',
  household: (count) => `2001:db8:0:1::${(count + 1).toString(16)}`,
  neighbour: () => '2001:db8:0:2::1',
}

/** What apps say of themselves, and the provider that the service leaves out of their list. */
export const PLATFORMS = {
  fireTv: {
    deviceInfo: { primaryHardwareType: 'SetTopBox', osName: 'Android', model: 'AFTMM', manufacturer: 'Amazon' },
    lacks: 'orbit',
  },
  androidTv: {
    deviceInfo: { primaryHardwareType: 'SetTopBox', osName: 'Android', model: 'SHIELD', manufacturer: 'NVIDIA' },
    lacks: 'solonet',
  },
  roku: { deviceInfo: { osName: 'Roku OS', model: 'Roku' }, lacks: 'skyband' },
}

/** The service's own reading of a device's description. */
export const platformSeenIn = ({ model, osName }) =>
  /^AFT/.test(model) ? PLATFORMS.fireTv : /^Roku/.test(osName) ? PLATFORMS.roku : PLATFORMS.androidTv

export const PROVIDERS = [
  { id: 'cablevue', displayName: 'Cablevue Communications' },
  { id: 'skyband', displayName: 'Skyband Satellite Services' },
  { id: 'solonet' },
  { id: 'orbit' },
]
