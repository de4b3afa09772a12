// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest'
import { NOT_SIGNED_IN, openOtherTab, openTab, PAGE_URL, SIGNED_IN, statuses, WITH_AND_WITHOUT } from './legacy-page.ts'

describe.each(WITH_AND_WITHOUT)('a page that unloads straight after logout, with %j', (options) => {
  async function checkAtNextLoad(tab) {
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.checkAuthentication()
    await tab.clock.advance(60_000)
    return statuses(tab)
  }

  async function expectSignedOutAtNextLoad(tab) {
    expect(await checkAtNextLoad(tab)).toEqual([NOT_SIGNED_IN])
    expect([tab.sandbox.profiles(), tab.leftFor.mock.calls]).toEqual([[], []])
  }

  it('is signed out at its next load, here and at the service', async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options)).logout()
    await expectSignedOutAtNextLoad(tab)
  })

  it('is so too when setRequestor had not ended', async () => {
    const tab = openTab()
    await tab.signedIn(undefined, options)
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.logout()
    await expectSignedOutAtNextLoad(tab)
  })

  it('is so too when the request was lost with the page', async () => {
    const tab = openTab()
    const ae = await tab.signedIn(undefined, options)
    tab.sandbox.setOffline(true)
    ae.logout()
    await tab.clock.advance(0)
    tab.sandbox.setOffline(false)
    await expectSignedOutAtNextLoad(tab)
  })

  it('keeps a sign-in that was made since', async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options)).logout()
    tab.uninstall()
    const other = await openOtherTab(tab)
    await other.logOut()
    await other.logIn()
    expect(await checkAtNextLoad(tab)).toEqual([SIGNED_IN])
  })

  it("still visits the provider's page when it stays, also straight after setRequestor", async () => {
    const tab = openTab()
    await tab.signedIn(undefined, options)
    const ae = tab.load(options)
    ae.setRequestor('EXAMPLE')
    ae.logout()
    await tab.settle()
    expect(tab.sandbox.finishLogout(tab.leftFor.mock.lastCall[0])).toBe(PAGE_URL)
    await (await openOtherTab(tab)).logIn()
    expect(await checkAtNextLoad(tab)).toEqual([SIGNED_IN])
  })
})
