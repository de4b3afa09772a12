// A click on Play that leads to a login is finished in the page that the viewer comes back to.
import { describe, expect, it } from 'vitest'
import { createDevice, DAY, plainStorage, SECOND, track, TV } from '../../support/device.ts'

const NEWS = { resource: 'news', mediaToken: expect.any(String) }

/** Presses Play and picks a provider, and gives the provider's page or the code. */
async function playUntilLogin(world, app, resource = 'news') {
  const play = await world.pressPlay(app, resource)
  app.setSelectedProvider('cablevue')
  await world.clock.advance(0)
  return { play, ...app.getSnapshot() }
}

/** A page on which Play was pressed has left for the provider's. */
async function leftForLogin({ resource, ...options } = {}) {
  const world = createDevice(options)
  const left = await world.launch()
  const { url } = await playUntilLogin(world, left, resource)
  left.stop()
  return {
    world,
    url,
    resume: (app) => world.finish(app.resumeAuthorization()),
    plays: () => world.sandbox.requests.filter(({ endpoint }) => endpoint === 'authorize').length,
    async comeBack() {
      const returnUrl = world.sandbox.login(url)
      const app = await world.launch()
      await world.finish(app.handleExternalURL(returnUrl))
      return app
    },
    /** A page that makes all its calls at once, and awaits none. */
    load(returnUrl) {
      const app = world.create()
      app.setRequestor('EXAMPLE')
      if (returnUrl) app.handleExternalURL(returnUrl)
      return app
    },
  }
}

describe('after the return', () => {
  it('gives the play, with a fresh token that the delegate hears of too', async () => {
    const { comeBack, resume } = await leftForLogin()
    const app = await comeBack()
    const play = await resume(app)
    expect(play).toMatchObject(NEWS)
    expect(app.callsOf('setToken')).toEqual([[play.mediaToken, 'news']])
  })

  it('gives it once: not to a second call, nor after a reload', async () => {
    const { world, comeBack, resume, plays } = await leftForLogin()
    const app = await comeBack()
    const together = await world.finish(Promise.all([app.resumeAuthorization(), app.resumeAuthorization()]))
    expect(together.filter(Boolean)).toMatchObject([NEWS])
    expect([await resume(app), await resume(await world.relaunch(app)), plays()]).toEqual([null, null, 1])
  })

  it.each([
    ['locks', undefined],
    ['no locks', plainStorage()],
  ])('gives it to one of two tabs that ask together, on a storage with %s', async (_, storage) => {
    const { world, comeBack, plays } = await leftForLogin({ storage })
    const tabs = [await comeBack(), await world.launch()]
    const results = await world.finish(Promise.all(tabs.map((tab) => tab.resumeAuthorization())))
    expect([results.filter(Boolean), plays()]).toMatchObject([[NEWS], 1])
  })

  it('keeps it through a reload that comes before the call', async () => {
    const { world, comeBack, resume } = await leftForLogin()
    expect(await resume(await world.relaunch(await comeBack()))).toMatchObject(NEWS)
  })

  it('gives it when no return comes, and a launch finds the login', async () => {
    const { world, url, load, resume } = await leftForLogin()
    world.sandbox.login(url)
    expect(await resume(load())).toMatchObject(NEWS)
  })

  it('keeps the resource byte for byte', async () => {
    const resource = '<rss version="2.0"><channel><title> Café &amp; "Co" 📺</title></channel></rss>\n'
    const { comeBack, resume } = await leftForLogin({ resource })
    expect((await resume(await comeBack())).resource).toBe(resource)
  })

  it("rejects with the provider's refusal, once, and the viewer stays signed in", async () => {
    const { world, comeBack, resume } = await leftForLogin({ resource: 'premium' })
    const app = await comeBack()
    expect((await world.failure(app.resumeAuthorization())).code).toBe('authorization_denied_by_mvpd')
    expect(app.callsOf('tokenRequestFailed').map(([resource]) => resource)).toEqual(['premium'])
    expect([await resume(app), app.status()]).toEqual([null, 'signedIn'])
  })

  it('starts no second login when the service has dropped the profile', async () => {
    const { world, comeBack } = await leftForLogin()
    const app = await comeBack()
    world.sandbox.dropProfiles()
    expect((await world.failure(app.resumeAuthorization())).code).toBe('authenticated_profile_missing')
    expect([app.status(), app.callsOf('navigateToUrl')]).toEqual(['signedOut', []])
  })
})

describe('before the return is confirmed', () => {
  it('waits for it, and takes one request more than the login', async () => {
    const { world, url, load, resume } = await leftForLogin()
    world.newRequests()
    expect(await resume(load(world.sandbox.login(url)))).toMatchObject(NEWS)
    expect(world.newRequests()).toEqual(['profileForCode', 'authorize'])
  })

  it('waits for a profile that comes only at a later check', async () => {
    const { world, url, load } = await leftForLogin()
    const resumed = track(load(world.sandbox.failLogin(url)).resumeAuthorization())
    await world.clock.advance(4 * SECOND)
    expect(resumed.state).toBe('pending')
    world.sandbox.login(url)
    await world.clock.advance(3 * SECOND)
    expect(resumed.value).toMatchObject(NEWS)
  })

  it('may be called ahead of handleExternalURL', async () => {
    const { world, url, load } = await leftForLogin()
    const returnUrl = world.sandbox.login(url)
    const app = load()
    const resumed = app.resumeAuthorization()
    app.handleExternalURL(returnUrl)
    expect(await world.finish(resumed)).toMatchObject(NEWS)
  })

  it('gives null when the login fails, and the play once the viewer has finished it after all', async () => {
    const { world, url, load, comeBack, resume } = await leftForLogin()
    const early = load(world.sandbox.failLogin(url))
    expect([await resume(early), early.callsOf('tokenRequestFailed')]).toEqual([null, []])
    early.stop()
    expect(await resume(await comeBack())).toMatchObject(NEWS)
  })
})

describe('it gives null, and asks for no token,', () => {
  it('on a first launch, and after a login that no play began', async () => {
    const world = createDevice()
    const app = await world.launch()
    expect(await world.finish(app.resumeAuthorization())).toBeNull()
    await app.signIn()
    world.newRequests()
    expect([await world.finish(app.resumeAuthorization()), world.newRequests()]).toEqual([null, []])
  })

  it('when the page outlived the login, and its own call played', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { url, play } = await playUntilLogin(world, app)
    const resumed = app.resumeAuthorization()
    app.handleExternalURL(world.sandbox.login(url))
    expect([await world.finish(resumed), play.value]).toMatchObject([null, NEWS])
    expect(await world.finish((await world.relaunch(app)).resumeAuthorization())).toBeNull()
    expect(world.newRequests().filter((endpoint) => endpoint === 'authorize')).toHaveLength(1)
  })

  it('at once, after Back from the provider', async () => {
    const { world, load } = await leftForLogin()
    const resumed = track(load().resumeAuthorization())
    await world.clock.advance(0)
    expect(resumed).toMatchObject({ state: 'resolved', value: null })
  })

  it('after a cancel, even when the viewer then signs in', async () => {
    const { world, resume, plays } = await leftForLogin()
    const app = await world.launch()
    app.setSelectedProvider(null)
    await app.signIn()
    expect([await resume(app), plays()]).toEqual([null, 0])
  })

  it('after a logout, even when the next viewer signs in', async () => {
    const { comeBack, resume, plays } = await leftForLogin()
    const app = await comeBack()
    await app.signOut()
    expect(await resume(app)).toBeNull()
    await app.signIn()
    expect([await resume(app), plays()]).toEqual([null, 0])
  })

  it('once the sign-in has expired', async () => {
    const { world, comeBack, resume, plays } = await leftForLogin()
    const app = await comeBack()
    await world.clock.advance(31 * DAY)
    expect([await resume(app), plays()]).toEqual([null, 0])
  })

  it('for another requestor', async () => {
    const { world, comeBack, resume, plays } = await leftForLogin()
    await comeBack()
    expect([await resume(await world.launch({ requestorId: 'SISTER' })), plays()]).toEqual([null, 0])
  })
})

describe('on a TV that restarts while its code shows', () => {
  async function restarted() {
    const world = createDevice()
    const ended = await world.launch(TV)
    const { code } = await playUntilLogin(world, ended)
    const app = await world.relaunch(ended, TV)
    const resumed = app.resumeAuthorization()
    const outcome = track(resumed)
    await world.clock.advance(10 * SECOND)
    expect(outcome.state).toBe('pending')
    return { world, app, code, resumed }
  }

  it('waits for the phone, and then plays', async () => {
    const { world, code, resumed } = await restarted()
    world.sandbox.activate(code)
    expect(await world.finish(resumed)).toMatchObject(NEWS)
  })

  it('gives null at a cancel', async () => {
    const { world, app, resumed } = await restarted()
    app.setSelectedProvider(null)
    expect(await world.finish(resumed)).toBeNull()
  })

  it('gives null when the code expires', async () => {
    const { world, app, resumed } = await restarted()
    await world.clock.advance(app.getSnapshot().expiresAt - world.clock.now())
    expect(await world.finish(resumed)).toBeNull()
  })

  it('is aborted by a logout, as each call is', async () => {
    const { world, app, resumed } = await restarted()
    app.logout()
    expect((await world.failure(resumed)).code).toBe('aborted')
  })
})
