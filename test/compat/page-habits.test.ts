// @vitest-environment happy-dom
import { describe, expect, it, vi } from 'vitest'
import { BACKGROUND, HOUR, NOT_SIGNED_IN, openTab, SDK, statuses, WITH_AND_WITHOUT } from './legacy-page.ts'

/** Adds to one of the page's callbacks, which still records its calls. */
function on(name, act) {
  const record = window[name]
  window[name] = (...args) => [record(...args), act(...args)]
}

describe.each(WITH_AND_WITHOUT)('a page that calls getAuthentication from setConfig, with %j', (options) => {
  async function load(tab) {
    const ae = tab.load(options)
    on('setConfig', () => ae.getAuthentication())
    ae.setRequestor('EXAMPLE', null)
    tab.leftFor.mockClear()
    await tab.clock.advance(20_000)
    return ae
  }
  const outcome = (tab) => [statuses(tab), tab.heard('displayProviderDialog').length, tab.leftFor.mock.calls.length]

  it('signs in, and hears of it once', async () => {
    const tab = openTab()
    ;(await load(tab)).setSelectedProvider('cablevue')
    await tab.settle()
    tab.logIn()
    await load(tab)
    expect(outcome(tab)).toEqual([[[1, '']], 0, 0])
  })

  it('shows the picker after logout and a reload', async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options)).logout()
    await load(tab)
    expect(outcome(tab)).toEqual([[], 1, 0])
  })

  it.each(['gives up', 'presses Back'])('does not send a viewer who %s to the same provider again', async (way) => {
    const tab = openTab({ lifetimes: { profile: HOUR } })
    await tab.signedIn(undefined, options)
    await tab.clock.advance(2 * HOUR)
    await load(tab)
    const [loginUrl] = tab.leftFor.mock.lastCall
    if (way === 'gives up') tab.sandbox.failLogin(loginUrl)
    else vi.spyOn(performance, 'getEntriesByType').mockReturnValue([{ type: 'back_forward' }])
    await load(tab)
    expect(outcome(tab).slice(1)).toEqual([1, 0])
  })
})

describe.each(WITH_AND_WITHOUT)('a picker that calls setRequestor again before its choice, with %j', (options) => {
  it('logs in by the new options, and the waiting play goes on', async () => {
    const tab = openTab()
    const ae = await tab.start(undefined, options)
    ae.getAuthorization('news')
    await tab.settle()
    ae.setRequestor('EXAMPLE', BACKGROUND)
    ae.setSelectedProvider('cablevue')
    await tab.settle()
    const [popup] = tab.popups
    popup.goTo(tab.sandbox.login(popup.location.href))
    await tab.settle()
    expect([statuses(tab), tab.heard('setToken').length]).toEqual([[[1, '']], 1])
  })
})

describe.each(WITH_AND_WITHOUT)('a page that cancels on each status 0, with %j', (options) => {
  it('does not loop', async () => {
    const tab = openTab()
    const ae = await tab.start(undefined, options)
    on('setAuthenticationStatus', () => statuses(tab).length < 10 && ae.setSelectedProvider(null))
    ae.checkAuthentication()
    await tab.settle()
    expect(statuses(tab)).toEqual([NOT_SIGNED_IN])
  })
})

describe.each(WITH_AND_WITHOUT)('a page whose resource ids are numbers, with %j', (options) => {
  it.each(['getAuthorization', 'checkAuthorization'])('gets a token from %s', async (method) => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, options))[method](4711)
    await tab.settle()
    expect(tab.heard('setToken')).toEqual([['4711', expect.any(String)]])
  })
})

describe('a page that counts on logout to load it anew, where the provider has no logout page', () => {
  async function signedIn(requestorOptions, options) {
    const tab = openTab({ providers: [{ id: 'cablevue', hasLogoutPage: false }, 'skyband'] })
    return { tab, ae: await tab.signedIn(requestorOptions, options) }
  }

  it.each([
    [SDK, {}, 1],
    [SDK, { backgroundLogout: true }, 0],
    [{}, {}, 0],
  ])('with %j and %j is reloaded %i time(s)', async (options, requestorOptions, reloads) => {
    const { tab, ae } = await signedIn(requestorOptions, options)
    ae.logout()
    await tab.settle()
    expect([statuses(tab), tab.sandbox.profiles()]).toEqual([[[0, '']], []])
    expect(tab.reloaded).toHaveBeenCalledTimes(reloads)
  })

  it('is not reloaded when nobody was signed in, since it may log out at each load', async () => {
    const tab = openTab()
    ;(await tab.start(undefined, SDK)).logout()
    await tab.settle()
    expect([statuses(tab), tab.reloaded.mock.calls]).toEqual([[[0, '']], []])
  })

  it('is not reloaded offline', async () => {
    const { tab, ae } = await signedIn({}, SDK)
    vi.spyOn(navigator, 'onLine', 'get').mockReturnValue(false)
    tab.sandbox.setOffline(true)
    ae.logout()
    await tab.clock.advance(60_000)
    expect([statuses(tab), tab.reloaded.mock.calls]).toEqual([[[0, '']], []])
  })

  it.each([
    ['at once', (change) => change()],
    ['on the status', (change) => on('setAuthenticationStatus', change)],
  ])('is not reloaded when it goes on to another provider %s', async (_, when) => {
    const { tab, ae } = await signedIn({}, SDK)
    ae.logout()
    when(() => ae.setSelectedProvider('skyband'))
    await tab.settle()
    expect([tab.leftFor.mock.calls.length, tab.reloaded.mock.calls]).toEqual([1, []])
  })

  it("is not reloaded on its way to another provider's logout page, however slow that is", async () => {
    const tab = openTab()
    ;(await tab.signedIn(undefined, SDK)).logout()
    await tab.clock.advance(60_000)
    expect([tab.leftFor.mock.calls.length, tab.reloaded.mock.calls]).toEqual([1, []])
  })
})

describe('a page that still has an old statement', () => {
  it.each([
    ['R401', 'api:client:v2', ({ sdkSoftwareStatement }) => sdkSoftwareStatement],
    ['R400', 'invalid_software_statement', () => 'of.another.environment'],
  ])('hears %s, and the console names %s', async (errorId, cause, statementOf) => {
    const tab = openTab()
    tab.load(SDK)
    new window.Adobe.AccessEnabler(statementOf(tab.sandbox)).setRequestor('EXAMPLE')
    await tab.settle()
    expect([tab.errors()[0].errorId, tab.logged.mock.calls[0][0]]).toEqual([errorId, expect.stringContaining(cause)])
  })
})
