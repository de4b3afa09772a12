// What one device sends changes nothing that another gets, and each speaks to the service as what it is.
import { describe, expect, it } from 'vitest'
import { atAddress, many, newDevices } from './many.ts'
import { createWorld, HOME } from './world.ts'

const NAME = 'Cablevue Communications'
const FIRE_TV = { primaryHardwareType: 'SetTopBox', osName: 'Android', model: 'AFTMM', manufacturer: 'Amazon' }
const ANDROID_TV = { primaryHardwareType: 'SetTopBox', osName: 'Android', model: 'SHIELD', manufacturer: 'NVIDIA' }
const deviceInfoOf = ({ headers }) => JSON.parse(Buffer.from(headers['x-device-info'], 'base64').toString())
const listedFor = async (device) => (await device.post('providers')).result

describe('the provider list', () => {
  it.each([
    { visitorId: NAME },
    { visitorId: 'cablevue-commu' },
    { platformToken: NAME },
    { serviceToken: NAME },
    { tempPassIdentity: { email: NAME } },
  ])('is whole after a stranger has fetched it with %j', async (fields) => {
    const world = createWorld({ sandbox: { providers: [{ id: 'cablevue', displayName: NAME }] } })
    const [viewer, stranger] = await newDevices(world, 2, { flow: 'second-screen' })
    const before = await listedFor(viewer)
    await world.clock.advance(6 * 60_000)
    await stranger.post('login', { skipPicker: true, ...fields })
    await stranger.post('login', { force: true, ...fields })
    expect(world.sent('configuration')).toHaveLength(2)
    await world.clock.advance(11_000)
    expect(await listedFor(viewer)).toEqual(before)
  })

  it.each([
    ['Fire TV and Android TV', FIRE_TV, ANDROID_TV, 2],
    ['a Fire TV known by its user agent', { userAgent: 'Dalvik/2.1.0 (Linux; Android 9; AFTKA)' }, ANDROID_TV, 2],
    ['an Android app and an Android browser', { osName: 'Android' }, { userAgent: 'Mozilla/5.0 (Android 14)' }, 2],
    ['an Xbox and a PC', { osName: 'Windows', model: 'Xbox One' }, { osName: 'Windows' }, 2],
    ['two models of Fire TV', FIRE_TV, { ...FIRE_TV, model: 'AFTKA', osVersion: '9', anything: 'else' }, 1],
  ])('is asked for in words of the platform alone: %s', async (_, one, other, lists) => {
    const world = createWorld()
    for (const deviceInfo of [one, other]) await listedFor(await world.newDevice({ deviceInfo }))
    const asked = world.sent('configuration').map(deviceInfoOf)
    expect(new Set(asked.map((info) => JSON.stringify(info))).size).toBe(lists)
    expect(asked).toHaveLength(lists)
    expect(JSON.stringify(asked)).not.toMatch(/AFTMM|SHIELD|Xbox One/)
  })

  it.each([
    ['at addresses of their own', atAddress],
    ['at one address', () => HOME],
  ])('is fetched once by each instance, for a hundred devices %s', async (_, peerOf) => {
    const world = createWorld({ newDevices: false })
    world.sandbox.setLatency(300)
    const devices = await newDevices(world, 100, {}, peerOf)
    const answers = await world.until(Promise.all(devices.map((device) => device.start('providers'))))
    expect(answers.filter(({ result }) => result?.length === 7)).toHaveLength(100)
    expect(world.sent('configuration')).toHaveLength(2)
    expect(
      world.store.calls.filter(({ method, key }) => method === 'swap' && key.includes(':providers:')).length,
    ).toBeLessThan(5)
  })

  it.each([
    ['is refused', { error: 'invalid_header_device_info' }, 1000],
    ['gets no answer', { hang: true }, 6000],
  ])('reaches those who followed a fetch that %s', async (_, fault, withinMs) => {
    const world = createWorld({ pacing: false })
    world.sandbox.setLatency(100)
    world.sandbox.fault({ endpoint: 'configuration', times: 2, ...fault })
    const devices = await newDevices(world, 6, {}, (index) => (index < 4 ? HOME : atAddress(index)))
    const [first, second, ...followers] = devices.map((device) => device.start('providers'))
    const start = world.clock.now()
    for (const { result } of await world.until(Promise.all(followers))) expect(result).toHaveLength(7)
    expect(world.clock.now() - start).toBeLessThan(withinMs)
    await world.until(Promise.all([first, second]))
  })

  it('is an error, and not empty, for a viewer who asks while it cannot be had', async () => {
    const world = createWorld()
    const viewer = await (await world.newDevice()).signIn()
    world.sandbox.setOffline(true)
    const answer = await viewer.post('providers', { deviceInfo: FIRE_TV })
    expect([answer.status, answer.result]).toEqual([502, undefined])
  })
})

describe('an app that does not describe its device', () => {
  it.each([
    ['Watch/3.1 CFNetwork/1490.0.4 Darwin/23.2.0', 'redirect', 'iOS'],
    ['Watch/3.1 CFNetwork/1490.0.4 Darwin/23.2.0', 'second-screen', 'tvOS'],
    ['Watch/3.1 CFNetwork/1490.0.4 Darwin/23.2.0 (arm64)', 'redirect', 'Mac OS'],
    ['okhttp/4.12.0', 'redirect', 'Android'],
    ['Dart/3.3 (dart:io)', 'redirect', 'Unknown'],
    [undefined, 'redirect', 'Unknown'],
    ['Mozilla/5.0 (X11; Linux x86_64)', 'redirect', 'Linux'],
  ])('with the user agent %s and the flow %s is on %s', async (userAgent, flow, osName) => {
    const world = createWorld()
    await (await world.newDevice({ flow }, HOME, userAgent ? { 'User-Agent': userAgent } : {})).signIn()
    for (const request of world.sandbox.requests) {
      expect(deviceInfoOf(request).osName).toBe(osName)
      expect(JSON.stringify([request.headers['user-agent'], deviceInfoOf(request)])).not.toMatch(/node|undici/i)
    }
    expect(world.sent('sessions')[0].headers['user-agent']).toBe(userAgent ?? 'Unknown')
  })

  it('cannot add a header through its user agent', async () => {
    const world = createWorld()
    await (await world.newDevice({ deviceInfo: { userAgent: 'TV 📺\r\nX-Other: 1' } })).signIn()
    expect(world.sent('sessions')[0].headers['user-agent']).toBe('TV ????X-Other: 1')
  })
})

describe("a device's record", () => {
  const largest = ({ store }) =>
    Math.max(...store.calls.filter(({ method }) => method === 'swap').map(({ rest }) => Buffer.byteLength(rest[1])))

  it.each([
    ['plain', 'x'],
    ['escaped', '\u0001'],
    ['of several bytes', 'é'],
  ])('stays under 96 KiB with long resources that are %s, for each requestor', async (_, letter) => {
    const world = createWorld({ pacing: false })
    const device = await world.newDevice()
    const resource = letter.repeat(64_000 / Buffer.byteLength(letter))
    const redirectUrl = `https://example.tv/watch?${'q'.repeat(8000)}`
    for (const requestorId of ['EXAMPLE', 'SISTER']) {
      for (const index of many(8)) {
        const providerId = index % 2 ? 'cablevue' : 'skyband'
        await device.post('play', { resource: resource + index, signIn: true, providerId, redirectUrl }, requestorId)
      }
    }
    expect(world.sent('sessions')).toHaveLength(16)
    expect(largest(world)).toBeLessThanOrEqual(96 * 1024)
    await device.signIn('orbit')
  })

  it('keeps the latest long resource, so that its play goes on after the login', async () => {
    const world = createWorld()
    const device = await world.newDevice()
    const play = (providerId) =>
      device.post('play', { resource: providerId.padEnd(60_000, '.'), signIn: true, providerId })
    await play('skyband')
    const { snapshot } = await play('cablevue')
    await device.post('return', { url: world.sandbox.login(snapshot.url) })
    expect((await device.post('resume')).result.resource).toBe('cablevue'.padEnd(60_000, '.'))
  })
})
