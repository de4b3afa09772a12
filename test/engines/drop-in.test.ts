import { describe, expect, it } from 'vitest'
import { useEngine } from './browser.ts'
import { ENGINES } from './launch.ts'
import { logInAt, logOutAt, openSites } from './sites.ts'

const BACKGROUND = 'backgroundLogin: true, backgroundLogout: true'
const SCRIPTS = 'allow-scripts allow-forms'
const POPUPS = 'allow-popups allow-popups-to-escape-sandbox'
const WITH_NO_CLICK = `function setConfig() { ae.setSelectedProvider('cablevue') }`

const iframe = (attributes) =>
  `<!doctype html><title>A host</title><iframe width="700" height="400" ${attributes}></iframe>`

async function choose(page) {
  await page.shows('Signed out')
  await page.click('Watch news')
  await page.click('CableVue')
}

describe.each(ENGINES)('the drop-in in %s', (engine) => {
  const { open, popup, windowCount } = useEngine(engine)

  it("signs in by redirect, plays and signs out, with Back from each of the provider's pages", async () => {
    const { dropIn, sandbox } = await openSites()
    const page = await open(dropIn())
    await choose(page)
    await page.shows('Log in as basic')
    await page.does('history.back()')
    await choose(page)
    await logInAt(page)
    await page.shows('Playing news')

    await page.click('Sign out')
    await page.shows('Logged out of CableVue')
    await page.does('history.back()')
    await page.shows('Signed out')
    expect(sandbox.profiles()).toEqual([])
  })

  it('signs in through a popup, after the viewer closed the first', async () => {
    const { dropIn } = await openSites()
    const page = await open(dropIn(`requestorOptions = { ${BACKGROUND} }`))
    await choose(page)
    const first = await popup()
    await first.shows('Log in as basic')
    await first.close()
    await page.valueOf('window.statuses.length').toBe(1)
    await choose(page)
    await logInAt(await popup())
    await page.shows('Playing news')
    await windowCount().toBe(1)
  })

  it('signs in by redirect when its popup is blocked', async () => {
    const { dropIn, visits } = await openSites()
    const page = await open(dropIn(`requestorOptions = { ${BACKGROUND} }; ${WITH_NO_CLICK}`))
    await expect.poll(() => visits).not.toEqual([])
    await logInAt(page)
    await page.shows('Signed in with cablevue')
  })

  it('signs in and out through iframes, where the provider allows them', async () => {
    const { dropIn } = await openSites({ allowsFrames: true })
    const options = `${BACKGROUND}, mvpdConfig: { cablevue: { iFrameRequired: true } }`
    const page = await open(dropIn(`requestorOptions = { ${options} }`))
    await choose(page)
    await logInAt(page.frame())
    await page.shows('Playing news')
    await page.click('Sign out')
    await page
      .frame()
      .valueOf('document.title')
      .toMatch(/Logged out/)
    await page.frame().does('document.forms[0].submit()')
    await page.shows('Signed out')
    await page.valueOf('window.length').toBe(0)
  })

  describe("inside a player's iframe", () => {
    it.each([
      ['of the same site', ({ serve, dropIn }) => serve(iframe(`src="${dropIn()}"`))],
      ['on another site', ({ serve, dropIn, otherSite }) => serve(iframe(`src="${dropIn()}"`), otherSite)],
      [
        'that its parent wrote',
        ({ serve, dropInHtml }) =>
          serve(iframe(`srcdoc="${dropInHtml().replace(/[&"]/g, (mark) => `&#${mark.charCodeAt(0)};`)}"`)),
      ],
      [
        'whose sandbox denies it an origin and storage',
        ({ serve, dropIn, otherSite }) => serve(iframe(`src="${dropIn()}" sandbox="${SCRIPTS} ${POPUPS}"`), otherSite),
      ],
    ])('%s signs in and out through popups', async (_, host) => {
      const sites = await openSites()
      const player = (await open(host(sites))).frame()
      await choose(player)
      await logInAt(await popup())
      await player.shows('Playing news')
      await windowCount().toBe(1)

      await player.click('Sign out')
      await logOutAt(await popup())
      await player.shows('Signed out')
      await windowCount().toBe(1)
      expect(sites.sandbox.profiles()).toEqual([])
    })

    const withoutPopups = (src) => iframe(`src="${src}" sandbox="${SCRIPTS} allow-same-origin allow-top-navigation"`)

    it('that may open no popup uses the top window, and comes back to it', async () => {
      const { serve, dropIn } = await openSites()
      const tab = await open(serve(withoutPopups(dropIn())))
      await choose(tab.frame())
      await logInAt(tab)
      await tab.frame().shows('Playing news')
      await tab.frame().click('Sign out')
      await logOutAt(tab)
      await tab.frame().shows('Signed out')
    })

    it("does so on another site too, but signs out there without the provider's page", async () => {
      const { serve, dropIn, otherSite, sandbox, visits } = await openSites()
      // The frame learns only the other site's origin, so the viewer comes back to its home page.
      const tab = await open(serve(withoutPopups(dropIn()), otherSite, '/'))
      await choose(tab.frame())
      await logInAt(tab)
      await tab.frame().shows('Playing news')
      await tab.frame().click('Sign out')
      await tab.frame().shows('Signed out')
      await tab
        .frame()
        .valueOf('window.errors')
        .toEqual([expect.stringMatching(/signed out here.*allow-popups/)])
      expect([sandbox.profiles(), visits.filter((path) => /logout/.test(path))]).toEqual([[], []])
    })

    it('that logs in with no click either reaches the provider or names the cause', async () => {
      const { serve, dropIn, otherSite, visits } = await openSites()
      const tab = await open(serve(iframe(`src="${dropIn(WITH_NO_CLICK)}"`), otherSite))
      // Engines refuse both ways without a click, but a driver's own script may count as one.
      await expect
        .poll(() => (visits.length ? 'visited' : tab.frame().read('window.errors[0]')))
        .toMatch(/visited|in a frame/)
    })

    it.each([
      ['may use neither', `${SCRIPTS} allow-same-origin`],
      ['would lose the login with the top window, having no storage,', `${SCRIPTS} allow-top-navigation`],
    ])('that %s names the cause, and answers the call', async (_, allowed) => {
      const { serve, dropIn, otherSite, visits } = await openSites()
      const player = (await open(serve(iframe(`src="${dropIn()}" sandbox="${allowed}"`), otherSite))).frame()
      await choose(player)
      await player.valueOf('window.errors').toEqual([expect.stringMatching(/in a frame.*allow-popups/)])
      await player.valueOf('window.statuses[1]').toEqual([0, 'Provider not Selected Error'])
      await player.valueOf(`document.getElementById('screen').textContent`).toMatch(/Error/)
      expect(visits).toEqual([])
    })
  })
})
