import { describe, expect, it } from 'vitest'
import { useEngine } from './browser.ts'
import { ENGINES } from './launch.ts'
import { logInAt, logOutAt, openSites } from './sites.ts'

async function signIn(tab) {
  await tab.shows('signedOut')
  await tab.click('Watch')
  await logInAt(tab)
  await tab.shows('signedIn')
}

describe.each(ENGINES)('the client in %s', (engine) => {
  const { open } = useEngine(engine)

  it('signs in by redirect, plays, and signs out, and another tab follows', async () => {
    const { app, sandbox } = await openSites()
    const other = await open(app())
    await other.shows('signedOut')
    const tab = await open(app())
    await signIn(tab)
    await other.shows('signedIn')
    await other.click('Watch')
    await other.shows('Playing news')

    await tab.click('Sign out')
    await logOutAt(tab)
    await tab.shows('signedOut')
    await other.shows('signedOut')
    expect([sandbox.profiles(), sandbox.registrations().length]).toEqual([[], 1])
  })

  it('signs in with a code, which outlasts a reload', async () => {
    const { app, sandbox } = await openSites()
    const tab = await open(app(`flow = 'second-screen'`))
    await tab.shows('signedOut')
    await tab.click('Watch')
    await tab.shows('awaitingSecondScreen')
    const code = await tab.read('window.tv.getSnapshot().code')
    await tab.does('window.isOld = true; location.reload()')
    await tab.valueOf('!window.isOld && window.tv.getSnapshot().code').toBe(code)
    sandbox.activate(code)
    await tab.shows('signedIn')
  })

  it('gives two tabs that start together on an empty storage one registration', async () => {
    const { app, sandbox } = await openSites()
    const url = app(`
      var go = start, channel = new BroadcastChannel('go')
      start = () => show('screen', 'Ready')
      channel.onmessage = go`)
    const tabs = [await open(url), await open(url)]
    for (const tab of tabs) await tab.shows('Ready')
    await tabs[0].does(`new window.BroadcastChannel('go').postMessage('')`)
    for (const tab of tabs) await tab.shows('signedOut')
    expect(sandbox.registrations()).toHaveLength(1)
  })

  it("goes on after Back from the provider's login and logout pages", async () => {
    const { app } = await openSites()
    const tab = await open(app())
    await tab.shows('signedOut')
    await tab.click('Watch')
    await tab.shows('Log in as basic')
    await tab.does('history.back()')
    await tab.valueOf('window.tv.getSnapshot().status').toMatch(/signedOut|navigating/)
    await tab.click('Watch')
    await logInAt(tab)
    await tab.shows('signedIn')
    await tab.click('Sign out')
    await tab.shows('Logged out of CableVue')
    await tab.does('history.back()')
    await tab.shows('signedOut')
  })

  it('signs in with no Web Locks, as on an http: page', async () => {
    const { app } = await openSites()
    await signIn(await open(app('delete Navigator.prototype.locks')))
  })
})
