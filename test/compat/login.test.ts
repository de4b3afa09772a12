// @vitest-environment happy-dom
import { createAccessEnabler } from 'tve-enabler'
import { describe, expect, it } from 'vitest'
import { BACKGROUND, NOT_SIGNED_IN, openTab, PAGE_URL } from './legacy-page.ts'

describe('a login by redirect', () => {
  it("lists the providers in Adobe's shape, and follows the viewer through each state", async () => {
    const tab = openTab({ providers: [{ id: 'cablevue', displayName: 'CableVue', logoUrl: 'https://l.invalid/a' }] })
    let ae = await tab.start()
    ae.getSelectedProvider()
    ae.checkAuthentication()
    ae.getAuthentication({ type: 'click' })
    await tab.settle()
    expect(tab.heard('selectedProvider')).toEqual([[{ MVPD: null, AE_State: 'New User' }]])
    expect(tab.heard('setAuthenticationStatus')).toEqual([NOT_SIGNED_IN])
    expect(tab.heard('displayProviderDialog')).toMatchObject([
      [[{ ID: 'cablevue', displayName: 'CableVue', logoURL: 'https://l.invalid/a', iFrameRequired: false }]],
    ])

    ae.setSelectedProvider('cablevue')
    await tab.settle()
    ae.getSelectedProvider()
    await tab.settle()
    expect(tab.heard('selectedProvider')[1]).toEqual([{ MVPD: 'cablevue', AE_State: 'User Not Authenticated' }])
    expect(tab.logIn()).toBe(PAGE_URL)

    ae = await tab.start()
    ae.getSelectedProvider()
    await tab.settle()
    expect(tab.heard('selectedProvider')).toEqual([[{ MVPD: 'cablevue', AE_State: 'User Authenticated' }]])
  })

  it.each([
    ['asks', true, 'login', [1, '']],
    ['does not ask', false, 'login', [1, '']],
    ['asks', true, 'failLogin', [0, 'Generic Authentication Error']],
    ['does not ask', false, 'failLogin', [0, 'Generic Authentication Error']],
  ])('tells a page that %s (%s) the outcome of %s once', async (_, asks, outcome, status) => {
    const tab = openTab()
    ;(await tab.start()).setSelectedProvider('cablevue')
    await tab.settle()
    tab.sandbox[outcome](tab.leftFor.mock.lastCall[0])
    const ae = tab.load()
    ae.setRequestor('EXAMPLE')
    if (asks) ae.checkAuthentication()
    await tab.clock.advance(15_000)
    expect(tab.heard('setAuthenticationStatus')).toEqual([status])
  })

  it('ends on redirect_url, also when the site sends the viewer on from there', async () => {
    const tab = openTab()
    const ae = await tab.start()
    ae.setSelectedProvider('cablevue')
    ae.getAuthentication('/welcome?a=1')
    await tab.settle()
    expect(tab.leftFor).toHaveBeenCalledOnce()
    expect(tab.logIn()).toBe('https://example.tv/welcome?a=1')
    tab.load({}, 'https://example.tv/home').setRequestor('EXAMPLE')
    await tab.settle()
    expect(tab.heard('setAuthenticationStatus')).toEqual([[1, '']])
  })

  it('keeps redirect_url for the login that follows a dropped sign-in, and for no other', async () => {
    const tab = openTab()
    let ae = await tab.signedIn()
    tab.sandbox.dropProfiles()
    ae.getAuthorization('news', '/player')
    await tab.settle()
    expect(tab.logIn()).toBe('https://example.tv/player')

    ae = await tab.start()
    ae.getAuthorization('news', '/player')
    await tab.settle()
    ae.setSelectedProvider('skyband')
    await tab.settle()
    expect(tab.logIn()).toBe(PAGE_URL)
  })

  it('refuses a redirect_url that is no web page, and warns of one on another origin', async () => {
    const tab = openTab()
    const ae = await tab.start()
    ae.getAuthorization('news', 'javascript:void 0')
    await tab.settle()
    expect(tab.heard('tokenRequestFailed')).toEqual([['news', 'Internal Error', '']])
    expect(tab.heard('displayProviderDialog')).toEqual([])
    ae.getAuthentication('https://www.example.tv/')
    await tab.settle()
    expect(tab.errors().map(({ errorId }) => errorId)).toEqual(['USAGE', 'UNSUPPORTED'])
  })

  it.each([false, true])('plays once what getAuthorization asked for (the page asks again: %s)', async (asksAgain) => {
    const tab = openTab()
    let ae = await tab.start()
    ae.getAuthorization('news')
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.logIn()
    ae = tab.load()
    if (asksAgain) window.setAuthenticationStatus = () => ae.getAuthorization('news')
    ae.setRequestor('EXAMPLE')
    await tab.settle()
    expect(tab.heard('setToken')).toEqual([['news', expect.any(String)]])
    await tab.start()
    expect(tab.heard('setToken')).toEqual([])
  })

  it('is not spoilt by another tab that opens the site meanwhile', async () => {
    const tab = openTab()
    ;(await tab.start()).setSelectedProvider('cablevue')
    await tab.settle()
    sessionStorage.clear()
    ;(await tab.start()).checkAuthentication()
    await tab.clock.advance(0)
    expect(tab.heard('setAuthenticationStatus')).toEqual([NOT_SIGNED_IN])
    expect(tab.requestsTo('profileForCode')).toHaveLength(1)
  })

  it.each([
    [null, 'Provider not Selected Error'],
    ['nobody', 'Provider not Available Error'],
  ])('answers setSelectedProvider(%j) with %s', async (providerId, errorCode) => {
    const tab = openTab()
    const ae = await tab.start()
    ae.getAuthentication()
    await tab.settle()
    ae.setSelectedProvider(providerId)
    await tab.settle()
    expect(tab.heard('setAuthenticationStatus')).toEqual([[0, errorCode]])
  })

  it('never navigates for the provider that is already signed in', async () => {
    const tab = openTab()
    ;(await tab.signedIn()).setSelectedProvider('cablevue')
    await tab.settle()
    expect(tab.leftFor).not.toHaveBeenCalled()
    expect(tab.heard('setAuthenticationStatus')).toEqual([[1, '']])
  })

  it('hears of a logout that it missed while the browser kept it frozen', async () => {
    const tab = openTab({ providers: [{ id: 'cablevue', hasLogoutPage: false }] })
    await tab.signedIn()
    const { baseUrl, softwareStatement, http } = tab.sandbox
    const nextPage = createAccessEnabler({ baseUrl, softwareStatement, http, clock: tab.clock })
    nextPage.setRequestor('EXAMPLE')
    nextPage.logout()
    await tab.settle()
    nextPage.stop()
    expect(tab.heard('setAuthenticationStatus')).toEqual([])
    window.dispatchEvent(Object.assign(new Event('pageshow'), { persisted: true }))
    await tab.settle()
    expect(tab.heard('setAuthenticationStatus')).toEqual([[0, '']])
  })

  it("logs out through the provider's page", async () => {
    const tab = openTab()
    ;(await tab.signedIn()).logout()
    await tab.settle()
    expect(tab.sandbox.finishLogout(tab.leftFor.mock.lastCall[0])).toBe(PAGE_URL)
    ;(await tab.start()).checkAuthentication()
    await tab.settle()
    expect([tab.heard('setAuthenticationStatus'), tab.sandbox.profiles()]).toEqual([[NOT_SIGNED_IN], []])
  })
})

describe('a login in a window', () => {
  async function logInThere(tab) {
    await tab.settle()
    const popup = tab.popups.at(-1)
    popup.goTo(tab.sandbox.login(popup.location.href))
    await tab.settle()
    return popup
  }

  it('shows the picker again after the viewer closed the window, and plays once', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND)
    ae.getAuthorization('news')
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.calls.length = 0
    tab.popups[0].close()
    await tab.settle()
    expect(tab.calls).toEqual([])
    ae.getAuthorization('news')
    await tab.settle()
    expect(tab.heard('displayProviderDialog')).toHaveLength(1)
    ae.setSelectedProvider('skyband')
    expect(await logInThere(tab)).toMatchObject({ name: 'mvpdwindow', closed: true })
    expect(tab.heard('setToken')).toHaveLength(1)
    expect(tab.sandbox.profiles()).toMatchObject([{ providerId: 'skyband' }])
    expect(tab.leftFor).not.toHaveBeenCalled()
  })

  describe('whose document outlives a load of about:blank', () => {
    async function waitingWindow() {
      const tab = openTab()
      const ae = await tab.start(BACKGROUND)
      const popup = Object.assign(window.open('', 'mvpdwindow'), { document: {} })
      ae.setSelectedProvider('cablevue')
      await tab.settle()
      expect([tab.requestsTo('sessions').length, popup.location.href]).toEqual([1, 'about:blank'])
      return { tab, ae, popup }
    }

    it('loads the login after a short wait', async () => {
      const { tab } = await waitingWindow()
      await tab.settle()
      await logInThere(tab)
      expect(tab.heard('setAuthenticationStatus')).toEqual([[1, '']])
    })

    it.each([
      ['the page cancels', ({ ae }) => ae.setSelectedProvider(null)],
      ['the viewer closes it', ({ popup }) => popup.close()],
    ])('loads nothing when %s during that wait', async (_, end) => {
      const { tab, ae, popup } = await waitingWindow()
      end({ ae, popup })
      await tab.clock.advance(10_000)
      expect(popup).toMatchObject({ closed: true, location: { href: 'about:blank' } })
    })
  })

  it('brings an open window to the front without reloading it', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND)
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.popups[0].goTo('https://provider.invalid/step-2')
    ae.getAuthentication()
    await tab.settle()
    expect(tab.popups[0].focus).toHaveBeenCalledOnce()
    expect(tab.popups[0].location.href).toBe('https://provider.invalid/step-2')
  })

  it('does not take its own closing of the popup for a cancel', async () => {
    const tab = openTab()
    const ae = await tab.start({ ...BACKGROUND, mvpdConfig: { cablevue: { iFrameRequired: true } } })
    window.destroyIFrame = () => ae.setSelectedProvider(null)
    tab.sandbox.setLatency(100)
    ae.setSelectedProvider('cablevue')
    expect((await logInThere(tab)).name).toBe('mvpdframe')
    expect(tab.heard('setAuthenticationStatus')).toEqual([[1, '']])
  })

  it('lets the viewer try again, and cancel, straight after giving up in the window', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND)
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    tab.popups[0].goTo(tab.sandbox.failLogin(tab.popups[0].location.href))
    await tab.settle()
    window.displayProviderDialog = () => ae.setSelectedProvider(null)
    ae.getAuthentication()
    await tab.settle()
    expect(tab.heard('setAuthenticationStatus')).toEqual([[0, 'Provider not Selected Error']])
  })

  it('keeps the new window when the page cancels and chooses again at once', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND)
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    ae.setSelectedProvider(null)
    ae.setSelectedProvider('skyband')
    await logInThere(tab)
    expect(tab.heard('setAuthenticationStatus').map(([status]) => status)).toEqual([0, 1])
    expect(tab.sandbox.profiles()).toMatchObject([{ providerId: 'skyband' }])
  })

  it('keeps the window of a login that waits for a logout', async () => {
    const tab = openTab({ providers: [{ id: 'cablevue', hasLogoutPage: false }, 'skyband'] })
    const ae = await tab.signedIn({ ...BACKGROUND, backgroundLogout: true })
    ae.logout()
    ae.setSelectedProvider('skyband')
    await logInThere(tab)
    expect(tab.heard('setAuthenticationStatus')).toEqual([
      [0, ''],
      [1, ''],
    ])
    expect(tab.sandbox.profiles()).toMatchObject([{ providerId: 'skyband' }])
  })

  it('falls back on a redirect when the popup is blocked', async () => {
    const tab = openTab()
    tab.opened.mockReturnValue(null)
    ;(await tab.start(BACKGROUND)).setSelectedProvider('cablevue')
    await tab.settle()
    expect(tab.logIn()).toBe(PAGE_URL)
  })

  it('ends on returnUrl', async () => {
    const tab = openTab()
    ;(await tab.start(BACKGROUND, { returnUrl: '/blank.html' })).setSelectedProvider('cablevue')
    expect((await logInThere(tab)).location.href).toBe('https://example.tv/blank.html?tve-enabler=return')
  })

  it('shows the picker after the sign-in expired, because only a choice opens a window', async () => {
    const tab = openTab({ lifetimes: { profile: 60_000 } })
    const ae = await tab.signedIn(BACKGROUND)
    await tab.clock.advance(60_000)
    ae.getAuthentication()
    await tab.settle()
    expect(tab.heard('displayProviderDialog')).toHaveLength(1)
    expect(tab.leftFor).not.toHaveBeenCalled()
    ae.setSelectedProvider('cablevue')
    await logInThere(tab)
    expect(tab.heard('setAuthenticationStatus').at(-1)).toEqual([1, ''])
  })

  it('opens nothing for a TempPass, and lets a real provider replace it', async () => {
    const tab = openTab()
    const ae = await tab.start(BACKGROUND)
    ae.setSelectedProvider('temppass')
    await tab.settle()
    expect([tab.popups, tab.heard('setAuthenticationStatus')]).toEqual([[], [[1, '']]])
    ae.setSelectedProvider('cablevue')
    await logInThere(tab)
    ae.getSelectedProvider()
    await tab.settle()
    expect(tab.heard('selectedProvider')).toEqual([[{ MVPD: 'cablevue', AE_State: 'User Authenticated' }]])
  })

  it('closes a window that a degraded provider did not need', async () => {
    const tab = openTab()
    tab.sandbox.degrade('EXAMPLE', 'cablevue', 'AuthNAll')
    ;(await tab.start(BACKGROUND)).setSelectedProvider('cablevue')
    await tab.settle()
    expect([tab.popups[0].closed, tab.heard('setAuthenticationStatus')]).toEqual([true, [[1, '']]])
  })
})
