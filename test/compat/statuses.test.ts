// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest'
import {
  BACKGROUND,
  HOUR,
  logInInPopup,
  NOT_SIGNED_IN,
  openOtherTab,
  openTab,
  SDK,
  SIGNED_IN,
  statuses,
  WITH_AND_WITHOUT,
} from './legacy-page.ts'

describe.each(WITH_AND_WITHOUT)('a page that acts on the tracking data, with %j', (options) => {
  it.each([
    ['checkAuthentication', undefined, 'authenticationDetection', 'setAuthenticationStatus'],
    ['getAuthentication', undefined, 'authenticationDetection', 'setAuthenticationStatus'],
    ['getAuthorization', 'news', 'authorizationDetection', 'setToken'],
    ['checkAuthorization', 'sports', 'authorizationDetection', 'tokenRequestFailed'],
  ])('has it before the answer to %s(%s)', async (method, resource, eventType, callback) => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options))[method](resource)
    await tab.settle()
    const [tracking, answer] = tab.calls.filter(([name]) => name !== 'onError')
    expect([tracking[1], tracking[2][1], answer[0]]).toEqual([eventType, 'cablevue', callback])
  })

  it('can tell a login from a stored sign-in', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.logIn()
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.checkAuthentication()
    ae.checkAuthentication()
    await tab.settle()
    expect(tab.heard('sendTrackingData').map(([, data]) => data[3])).toEqual([false, true])
  })
})

describe('a player that logs in on each status 0, with sdk', () => {
  it('stays when the sign-in expires during a programme, and hears of it when it asks', async () => {
    const tab = openTab({ lifetimes: { profile: HOUR } })
    const ae = await tab.signedIn(undefined, SDK)
    await tab.clock.advance(2 * HOUR)
    ae.getMetadata('zip')
    ae.getSelectedProvider()
    await tab.settle()
    expect(tab.calls.map(([name]) => name)).toEqual(['setMetadataStatus', 'selectedProvider'])
    ae.checkAuthentication()
    await tab.settle()
    expect([statuses(tab), tab.errors().map(({ errorId }) => errorId)]).toEqual([[NOT_SIGNED_IN], ['N000']])
  })

  it.each([
    ['checkAuthentication', [NOT_SIGNED_IN]],
    ['getAuthentication', []],
    ['getAuthorization', []],
    ['getMetadata', []],
  ])('hears only the answer to %s after the device slept through the expiry', async (method, heard) => {
    const tab = openTab({ lifetimes: { profile: HOUR } })
    let slept = 0
    const clock = { ...tab.clock, now: () => tab.clock.now() + slept }
    const ae = await tab.signedIn(undefined, { ...SDK, clock })
    tab.sandbox.dropProfiles()
    slept = 2 * HOUR
    ae[method]('news')
    await tab.settle()
    expect(statuses(tab)).toEqual(heard)
  })

  it.each([
    [{}, [SIGNED_IN, [0, '']]],
    [SDK, []],
  ])("with %j hears %j of another tab's login and logout", async (options, heard) => {
    const tab = openTab()
    await tab.start(undefined, options)
    const other = await openOtherTab(tab)
    await other.logIn()
    await other.logOut()
    expect(statuses(tab)).toEqual(heard)
  })

  it.each([
    ['login', SIGNED_IN],
    ['failLogin', [0, 'Generic Authentication Error']],
  ])('hears how %s ended once it asks after the redirect', async (outcome, status) => {
    const tab = openTab()
    ;(await tab.start(undefined, SDK)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.sandbox[outcome](tab.leftFor.mock.lastCall[0])
    const ae = await tab.start(undefined, SDK)
    await tab.clock.advance(60_000)
    expect(statuses(tab)).toEqual([])
    ae.checkAuthentication()
    await tab.clock.advance(HOUR)
    expect(statuses(tab)).toEqual([status])
  })

  it('gets an answer to each call that has one, in the order of the calls', async () => {
    const tab = openTab({ providers: [{ id: 'cablevue', hasLogoutPage: false }] })
    const ae = await tab.start(BACKGROUND, SDK)
    const heardAfter = async (...calls) => {
      tab.calls.length = 0
      for (const call of calls) await call()
      await tab.settle()
      return tab.calls.flatMap(([name, ...args]) =>
        name === 'setAuthenticationStatus' ? [args] : /Dialog|oken/.test(name) ? [name] : [],
      )
    }
    const cancel = () => ae.setSelectedProvider(null)
    const choose = (id) => () => ae.setSelectedProvider(id)
    const play = () => ae.getAuthorization('news')

    expect(await heardAfter(() => [ae.checkAuthentication(), ae.getAuthentication()])).toEqual([
      NOT_SIGNED_IN,
      'displayProviderDialog',
    ])
    expect(await heardAfter(cancel)).toEqual([[0, 'Provider not Selected Error']])
    expect(await heardAfter(choose('nobody'))).toEqual([[0, 'Provider not Available Error']])
    expect(
      await heardAfter(play, tab.settle, ae.checkAuthentication, choose('cablevue'), () => logInInPopup(tab)),
    ).toEqual(['displayProviderDialog', NOT_SIGNED_IN, SIGNED_IN, 'setToken'])
    expect(await heardAfter(() => [ae.checkAuthentication(), ae.getAuthentication(), choose('cablevue')()])).toEqual([
      SIGNED_IN,
      SIGNED_IN,
      SIGNED_IN,
    ])
    expect(await heardAfter(ae.logout)).toEqual([[0, '']])
  })

  it('hears that checkAuthorization found the sign-in dropped', async () => {
    const tab = openTab()
    const ae = await tab.signedIn(undefined, SDK)
    tab.sandbox.dropProfiles()
    ae.checkAuthorization('news')
    await tab.settle()
    expect(statuses(tab)).toEqual([NOT_SIGNED_IN])
  })
})
