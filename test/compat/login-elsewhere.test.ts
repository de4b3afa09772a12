// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest'
import { BACKGROUND, logInInPopup, openTab, PAGE_URL, SIGNED_IN, statuses, WITH_AND_WITHOUT } from './legacy-page.ts'

describe.each(WITH_AND_WITHOUT)('a login that ends out of sight of the page, with %j', (options) => {
  async function checkAtLoad(tab) {
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.checkAuthentication()
    await tab.clock.advance(20_000)
    return statuses(tab)
  }

  it('is found when the viewer comes back to the tab, and the waiting play goes on', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND, options)
    ae.getAuthorization('news')
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    window.dispatchEvent(new Event('focus'))
    await tab.settle()
    expect([statuses(tab), tab.popups[0].closed, tab.popups[0].focus.mock.calls]).toEqual([[], false, []])

    tab.sandbox.login(tab.popups[0].location.href)
    document.dispatchEvent(new Event('visibilitychange'))
    await tab.settle()
    expect([statuses(tab), tab.heard('setToken').length, tab.popups[0].closed]).toEqual([[SIGNED_IN], 1, true])
  })

  it('is found by a new tab, which hears of it once', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.logIn()
    sessionStorage.clear()
    expect(await checkAtLoad(tab)).toEqual([SIGNED_IN])
    expect(tab.heard('entitlementLoaded')).toHaveLength(1)
    expect(tab.heard('sendTrackingData').map(([, data]) => data.slice(0, 2))).toEqual([[true, 'cablevue']])
  })

  it('is found after a return that came too early', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    expect(await checkAtLoad(tab)).toEqual([[0, 'Generic Authentication Error']])
    tab.logIn()
    expect(await checkAtLoad(tab)).toEqual([SIGNED_IN])
  })

  it('is found after its window came back too early', async () => {
    const tab = openTab()
    ;(await tab.start(BACKGROUND, options)).setSelectedProvider('cablevue')
    await tab.settle()
    const loginUrl = tab.popups[0].location.href
    tab.popups[0].goTo(`${PAGE_URL}&tve-enabler=return`)
    await tab.clock.advance(20_000)
    tab.sandbox.login(loginUrl)
    window.dispatchEvent(new Event('focus'))
    await tab.settle()
    expect(statuses(tab)).toEqual([[0, 'Generic Authentication Error'], SIGNED_IN])
  })

  it('can be tried again with the same provider after the viewer closed its window', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND, options)
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.popups[0].close()
    ae.setSelectedProvider('cablevue')
    await logInInPopup(tab)
    expect([statuses(tab), tab.heard('displayProviderDialog')]).toEqual([[SIGNED_IN], []])
  })

  it('is asked about once when Back fires several events, and the page hears nothing', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, options)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.calls.length = 0
    tab.sandbox.setLatency(100)
    document.dispatchEvent(new Event('visibilitychange'))
    await tab.clock.advance(0)
    window.dispatchEvent(Object.assign(new Event('pageshow'), { persisted: true }))
    window.dispatchEvent(new Event('focus'))
    await tab.clock.advance(20_000)
    expect([tab.requestsTo('profileForCode').length, tab.calls]).toEqual([1, []])
  })

  it('costs no request in the foreground when there is no login', async () => {
    const tab = openTab()
    await tab.start(undefined, options)
    const sent = tab.sandbox.requests.length
    window.dispatchEvent(new Event('focus'))
    await tab.settle()
    expect(tab.sandbox.requests).toHaveLength(sent)
  })
})
