import { EntitlementError } from 'tve-enabler'
import { expect, onTestFinished, vi } from 'vitest'
import { deferred } from '../../support/deferred.ts'
import { SECOND, TV } from '../stage.ts'

const NEWS = { status: 'playing', resource: 'news', playing: 'news' }

function muteConsole() {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => logged.mockRestore())
  return logged
}

/** Presses Play while signed out, and goes as far as the provider's page. */
async function leaveForLogin({ launch, addPlayer, choose }) {
  const app = await launch()
  await addPlayer(app).play('news')
  return { app, url: (await choose(app)).url }
}

export const PLAYS = {
  async 'a play gives the player a media token, and the snapshot none'(open) {
    const { watching, asked } = open()
    const { shows, streams, stop, onScreen } = await watching()
    expect(shows()).toEqual(NEWS)
    expect(Object.isFrozen(shows())).toBe(true)
    expect([streams[0].mediaToken, asked()]).toEqual([expect.any(String), ['news']])
    expect([await stop(), onScreen()]).toEqual([{ status: 'idle' }, []])
  },

  async 'a stream goes on until its successor is permitted, and has ended before that one starts'(open) {
    const { watching, sandbox, clock } = open()
    const seen = []
    const { play, shows, onScreen } = await watching({
      start: ({ resource }, { signal }) => {
        seen.push(`start ${resource}`)
        signal.addEventListener('abort', () => seen.push(`end ${resource}`))
      },
    })
    sandbox.fault({ endpoint: 'authorize', status: 503 })
    expect(await play('movies')).toEqual({ status: 'authorizing', resource: 'movies', playing: 'news' })
    expect(onScreen()).toEqual(['news'])
    await clock.advance(10 * SECOND)
    expect([shows().resource, seen]).toEqual(['movies', ['start news', 'end news', 'start movies']])
  },

  async 'a refusal leaves the stream playing, and shows the error'(open) {
    const { play, onScreen } = await open().watching()
    expect(await play('premium')).toMatchObject({
      ...NEWS,
      refused: 'premium',
      error: { code: 'authorization_denied_by_mvpd' },
    })
    expect(onScreen()).toEqual(['news'])
  },

  async 'of the titles that a viewer opens while the picker shows, only the last uses the pass'(open) {
    const { launch, addPlayer, choose, asked, sandbox } = open()
    const app = await launch({ tempPassIdentity: { email: 'hash' } })
    for (const title of ['one', 'two', 'three']) {
      const page = addPlayer(app)
      await page.autoplay(title)
      page.playback.dispose()
    }
    const { play, shows } = addPlayer(app)
    await play('four')
    await play('news')
    await choose(app, 'promopass')
    expect([shows(), asked(), sandbox.passes()[0].resources]).toEqual([NEWS, ['news'], ['news']])
  },

  async 'a cancelled login is no failure'(open) {
    const { launch, addPlayer, choose } = open()
    const app = await launch()
    const { play, shows } = addPlayer(app)
    expect(await play('news')).toEqual({ status: 'authorizing', resource: 'news' })
    await choose(app, null)
    expect(shows()).toEqual({ status: 'idle' })
  },

  async 'the page that a login returns to takes up the play'(open) {
    const stage = open()
    const { app, url } = await leaveForLogin(stage)
    const { shows } = stage.addPlayer(stage.loadPage(app, stage.sandbox.login(url)))
    await stage.clock.advance(0)
    expect([shows(), stage.asked()]).toEqual([NEWS, ['news']])
  },

  async 'a page that plays as it loads asks for its own title alone, and leaves nothing to resume'(open) {
    const stage = open()
    const { app, url } = await leaveForLogin(stage)
    const next = stage.loadPage(app, stage.sandbox.login(url))
    expect(await stage.addPlayer(next).autoplay('movies')).toMatchObject({ playing: 'movies' })
    expect([await stage.finish(next.resumeAuthorization()), stage.asked()]).toEqual([null, ['movies']])
  },

  async 'Back from the provider to a page that plays as it loads does not open the login again'(open) {
    const stage = open()
    const { app, url } = await leaveForLogin(stage)
    const next = stage.loadPage(app, stage.sandbox.failLogin(url))
    const [early, late] = [stage.addPlayer(next), stage.addPlayer(next)]
    await early.autoplay('news')
    await late.autoplay('news')
    await stage.clock.advance(20 * SECOND)
    expect(next.callsOf('navigateToUrl')).toEqual([])
    for (const { shows } of [early, late]) expect(shows().error.code).toBe('authentication_incomplete')
  },

  async 'a login that is finished after its play failed still ends in that play'(open) {
    const { launch, addPlayer, choose, sandbox, clock, foreground } = open()
    const app = await launch()
    const { play, shows } = addPlayer(app)
    await play('news')
    const { url } = await choose(app)
    app.handleExternalURL(sandbox.failLogin(url))
    await clock.advance(20 * SECOND)
    expect(shows().status).toBe('failed')
    sandbox.login(url)
    await foreground(app)
    await clock.advance(2 * SECOND)
    expect(shows()).toEqual(NEWS)
  },

  async 'another tab leaves the play to the tab that asked for it'(open) {
    const { launch, addPlayer, clock, asked } = open()
    const app = await launch()
    const [asking, other] = [addPlayer(app), addPlayer(await launch())]
    await asking.play('news')
    await app.signIn()
    await clock.advance(10 * SECOND)
    expect([asking.shows(), other.shows(), asked()]).toEqual([NEWS, { status: 'idle' }, ['news']])
  },

  async 'a play that a pass has served is not resumed when its first login is finished'(open) {
    const { launch, addPlayer, choose, clock, asked } = open()
    const app = await launch()
    const { play, playback } = addPlayer(app)
    await play('news')
    await choose(app)
    await choose(app, 'temppass')
    playback.dispose()
    addPlayer(app)
    await app.signIn('cablevue', { force: true })
    await clock.advance(10 * SECOND)
    expect(asked()).toEqual(['news'])
  },

  async 'a play that was stopped is not resumed'(open) {
    const { launch, addPlayer, choose, sandbox, clock, loadPage, asked } = open()
    const app = await launch()
    const { play, stop } = addPlayer(app)
    await play('news')
    const { url } = await choose(app)
    await stop()
    const { shows } = addPlayer(loadPage(app, sandbox.login(url)))
    await clock.advance(0)
    expect([shows(), asked()]).toEqual([{ status: 'idle' }, []])
  },

  async 'a TV that restarts while its code shows plays what was asked for'(open) {
    const { launch, relaunch, addPlayer, choose, sandbox, clock } = open()
    const app = await launch(TV)
    await addPlayer(app).play('news')
    const { code } = await choose(app)
    const { shows } = addPlayer(await relaunch(app, TV))
    sandbox.activate(code)
    await clock.advance(5 * SECOND)
    expect(shows()).toEqual(NEWS)
  },

  async 'a play before the launch joins the login that a TV goes on with, in place of the earlier play'(open) {
    const { launch, create, addPlayer, choose, foreground, sandbox, clock, asked } = open()
    const app = await launch(TV)
    await addPlayer(app).play('movies')
    const { code } = await choose(app)
    app.stop()
    const next = create(TV)
    const { play, shows } = addPlayer(next)
    await play('news')
    await foreground(next)
    sandbox.activate(code)
    await clock.advance(5 * SECOND)
    expect([shows(), asked()]).toEqual([NEWS, ['news']])
  },

  async 'a login that begins as the launch ends is waited for'(open) {
    const { create, addPlayer, sandbox, clock } = open()
    const app = create()
    const { play, shows } = addPlayer({
      ...app,
      takeWaitingPlay() {
        app.setSelectedProvider('temppass')
        app.getAuthentication()
        return Promise.resolve(null)
      },
    })
    sandbox.setLatency(SECOND)
    await play('news')
    app.setRequestor('EXAMPLE')
    await clock.advance(20 * SECOND)
    expect(shows()).toEqual(NEWS)
  },

  async 'a play before the launch waits for it'(open) {
    const { create, addPlayer, foreground } = open()
    const app = create()
    expect((await addPlayer(app).play('news')).status).toBe('authorizing')
    await foreground(app)
    expect(app.status()).toBe('choosingProvider')
  },

  async 'a launch that failed fails the play with its own error'(open) {
    const { create, addPlayer, failure, sandbox } = open()
    sandbox.setOffline(true)
    const app = create()
    const { code } = await failure(app.setRequestor('EXAMPLE'))
    expect(await addPlayer(app).play('news')).toMatchObject({ status: 'failed', error: { code } })
  },

  async 'a sign-in that the service has dropped leads to one new login, and no more'(open) {
    const { signedIn, addPlayer, sandbox, clock } = open()
    const app = await signedIn()
    const { play, shows } = addPlayer(app)
    sandbox.dropProfiles()
    await play('news')
    sandbox.fault({ endpoint: 'authorize', error: 'authenticated_profile_missing' })
    app.setSelectedProvider('cablevue')
    await clock.advance(0)
    app.handleExternalURL(sandbox.login(app.getSnapshot().url))
    await clock.advance(0)
    expect([shows().error.code, app.status()]).toEqual(['authenticated_profile_missing', 'signedOut'])
  },

  async 'it is not playing until the player has started, and has failed once the player says so'(open) {
    const started = deferred()
    const { watching, clock } = open()
    const { shows, streams, onScreen } = await watching({ start: () => started.promise })
    expect(shows()).toEqual({ status: 'authorizing', resource: 'news' })
    started.resolve()
    await clock.advance(0)
    expect(shows()).toEqual(NEWS)
    streams[0].fail(new EntitlementError('blacked_out', 'Not in this region.'))
    expect([shows(), onScreen()]).toMatchObject([{ status: 'failed', error: { code: 'blacked_out' } }, []])
  },

  async "a player's own error is logged, and stays out of the snapshot"(open) {
    const logged = muteConsole()
    const { shows } = await open().watching({ start: () => Promise.reject(new Error('/cdn/SECRET')) })
    expect(shows()).toMatchObject({ status: 'failed', resource: 'news', error: { code: 'stream_failed' } })
    expect([JSON.stringify(shows()).includes('SECRET'), logged.mock.calls.length]).toEqual([false, 1])
  },

  async 'a stream that has been replaced cannot fail its successor'(open) {
    const { play, streams, shows } = await open().watching()
    await play('movies')
    streams[0].fail()
    expect(shows().playing).toBe('movies')
  },
}
