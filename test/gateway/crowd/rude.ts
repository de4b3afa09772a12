// What rude devices do. None of them waits to be told when to come back.
const GUIDE = Array.from({ length: 15 }, (_, index) => `channel ${index}`)
const BODIES = {
  play: { resource: 'news' },
  guide: { resources: GUIDE },
  login: { force: true, providerId: 'cablevue' },
  status: { state: '' },
  providers: {},
}
const PART_OF_A_NAME = 'Cablevue Communications'

export const ODD_VALUES = {
  visitorId: { visitorId: PART_OF_A_NAME },
  shortVisitorId: { visitorId: 'd-i-s-p-l-a-y-N-a-m-e' },
  platformToken: { platformToken: PART_OF_A_NAME },
  serviceToken: { serviceToken: 'Skyband Satellite' },
  tempPassIdentity: { tempPassIdentity: { email: PART_OF_A_NAME } },
  disguise: { deviceInfo: { primaryHardwareType: 'SetTopBox', osName: 'Android', model: 'AFT' } },
  noModel: { deviceInfo: { primaryHardwareType: 'SetTopBox', osName: 'Android', model: '' } },
  userAgent: {
    deviceInfo: { userAgent: 'Roku\r\nX-Forwarded-For: 192.0.2.1 📺', osName: 7, connectionIp: '192.0.2.1' },
  },
  redirectUrl: { redirectUrl: 'https://other.example/' },
  now: { now: -1e300 },
  state: { state: '\u0000.'.repeat(50) },
  showing: { showing: '__proto__' },
  idempotencyKey: { state: '', idempotencyKey: '__proto__' },
  flow: { flow: 'second-screen', callbacks: true, notices: true },
  providerId: { providerId: 'constructor' },
  resource: { resource: '\ud800"\\'.repeat(2000) },
  unknownField: { admin: true },
}

const times = (count, run) => Promise.all(Array.from({ length: count }, (_, index) => run(index)))

export const RUDE = {
  flood: (device, route, count, everyMs) =>
    times(route === 'play' ? count : count >> 2, async (index) => {
      await device.pause(index * everyMs)
      return device.send(route, BODIES[route])
    }),
  sendOdd: (device, route, name) =>
    device.send(route, {
      ...(route === 'login' ? { force: true, skipPicker: true, flow: 'second-screen' } : BODIES[route]),
      ...ODD_VALUES[name],
    }),
  abandon: (device, route, count, afterMs) => times(count, () => device.send(route, BODIES[route], { afterMs })),
  stall: (device, count, bytes) => times(count, () => device.send('play', {}, { stallsAt: bytes })),
  async hoard(device) {
    for (const providerId of ['solonet', 'skyband', 'orbit']) {
      await device.send('login', { force: true, providerId, resource: providerId.padEnd(60_000, '.') })
    }
  },
}
