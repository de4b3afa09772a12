import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createWorld } from '../support/world.ts'

async function describedAs(userAgent, deviceInfo = undefined) {
  vi.stubGlobal('navigator', { userAgent })
  onTestFinished(() => vi.unstubAllGlobals())
  const world = createWorld()
  await (await world.launch({ deviceInfo })).beginLogin()
  return world.sandbox.sessions()[0].deviceInfo
}
const browser = (platform, product = '') =>
  `Mozilla/5.0 (${platform}) AppleWebKit/537.36 (KHTML, like Gecko) ${product}`
const SAMSUNG_TV = browser('SMART-TV; LINUX; Tizen 6.5', '85.0.4183.93/6.5 TV Safari/537.36')

describe("the device is described in Adobe's words", () => {
  it.each([
    ['a Samsung TV', SAMSUNG_TV, 'TV, Linux, Tizen, 6.5'],
    ['an LG TV', browser('Web0S; Linux/SmartTV', 'Chrome/87.0.4280.88 WebAppManager'), 'TV, webOS, webOS, Unknown'],
    ['a Sony TV', browser('Linux; Android 10; BRAVIA 4K VH2 Build/QTG3'), 'TV, Android, Android, 10'],
    ['an Android TV', browser('Linux; Android 11; Smart TV Pro Build/RP1A'), 'TV, Android, Android, 11'],
    ['a Vizio TV', browser('X11; Linux armv7l', 'CrKey/1.0.999999 VIZIO SmartCast(Conjure)'), 'TV, Linux, -, Unknown'],
    ['a Hisense TV', browser('X11; Linux armv7l', 'Model/Hisense-MT9602 VIDAA/6.0'), 'TV, Linux, -, Unknown'],
    ['an HbbTV set', 'HbbTV/1.5.1 (+DRM; Panasonic; VIERA 2020; 3.017; ;)', 'TV, Linux, -, Unknown'],
    ['a Fire TV stick', browser('Linux; Android 9; AFTKA Build/PS7633'), 'SetTopBox, Android, Android, 9'],
    ['a Shield', browser('Linux; Android 11; SHIELD Android TV Build/RQ1A'), 'SetTopBox, Android, Android, 11'],
    ['a Chromecast', browser('X11; Linux aarch64', 'CrKey/1.56.500000'), 'SetTopBox, Linux, -, Unknown'],
    ['a Roku', 'Roku/DVP-12.5 (12.5.0.4178-46)', 'SetTopBox, Roku OS, Roku OS, 12.5'],
    ['an Apple TV', 'App/1.0 (Apple TV; tvOS 17.2)', 'SetTopBox, tvOS, tvOS, 17.2'],
    ['an Xbox', browser('Windows NT 10.0; Win64; x64; Xbox; Xbox Series X'), 'GamesConsole, Windows, Windows, 10.0'],
    ['a PlayStation', browser('PlayStation; PlayStation 5/2.26'), 'GamesConsole, Linux, PlayStation OS, 2.26'],
    ['a Switch', browser('Nintendo Switch; WebApplet'), 'GamesConsole, Linux, -, Unknown'],
    ['a phone with TV in its model', browser('Linux; Android 9; STV100-1', 'Mobile'), '-, Android, Android, 9'],
    [
      'a phone in an app with TV in its name',
      browser('iPhone; CPU iPhone OS 17_2', 'Mobile/15E148 ExampleTV/2'),
      '-, iOS, iOS, 17.2',
    ],
    ['a Mac', browser('Macintosh; Intel Mac OS X 10_15_7'), '-, Mac OS, macOS, 10.15.7'],
  ])('%s', async (_, userAgent, expected) => {
    const { primaryHardwareType = '-', osName, osFamily = '-', osVersion } = await describedAs(userAgent)
    expect([primaryHardwareType, osName, osFamily, osVersion].join(', ')).toBe(expected)
  })

  it("with the app's own fields first, and no family that would contradict them", async () => {
    const described = await describedAs(SAMSUNG_TV, { osName: 'Android', primaryHardwareType: 'SetTopBox' })
    expect(described).toMatchObject({ osName: 'Android', primaryHardwareType: 'SetTopBox' })
    expect(described).not.toHaveProperty('osFamily')
  })

  it('by the user agent that the app gives, as a server does for its device', async () => {
    const described = await describedAs(browser('Windows NT 10.0'), { userAgent: SAMSUNG_TV })
    expect(described).toMatchObject({ osFamily: 'Tizen', primaryHardwareType: 'TV', userAgent: SAMSUNG_TV })
  })
})
