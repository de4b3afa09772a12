import { expect } from 'vitest'
import { HOUR, MINUTE, SECOND } from '../stage.ts'

const MONITORED = { monitored: true }
const BY_CHANNEL = { monitored: { metadata: (channel) => ({ channel }) } }
const channelsOf = (sandbox) => sandbox.streams().map(({ metadata }) => metadata.channel)

export const LIMITS = {
  async 'the session comes first, is kept alive with one call in 45 seconds, and ends with the stream'(open) {
    const { signedIn, addPlayer, sandbox, clock, newCalls } = open()
    const { play, stop } = addPlayer(await signedIn(), {
      monitored: { metadata: { deviceName: 'Den & Co', hba: true } },
    })
    await play('news', { channel: 'Né ws' })
    expect(newCalls()).toEqual(['startStream', 'authorize'])
    const [{ id, metadata }] = sandbox.streams()
    expect(metadata).toMatchObject({ deviceName: 'Den & Co', hba: 'true', channel: 'Né ws' })
    await clock.advance(HOUR)
    expect([newCalls(), sandbox.streams()[0].id]).toEqual([Array(80).fill('heartbeat'), id])
    await stop()
    expect([newCalls(), sandbox.streams()]).toEqual([['endStream'], []])
  },

  async 'a blocked play lists the other streams and spends no token, and takeOver ends the chosen one'(open) {
    const { signedIn, addPlayer, sandbox, asked, clock } = open({ streamLimit: 2 })
    for (const deviceName of ['Kitchen', 'Attic']) sandbox.watchElsewhere({ metadata: { deviceName } })
    const { play, takeOver } = addPlayer(await signedIn(), MONITORED)
    const { streams, ...blocked } = await play('news')
    expect([blocked, asked()]).toEqual([{ status: 'blocked', resource: 'news', reason: 'streamLimit' }, []])
    expect(streams).toMatchObject([{ deviceName: 'Kitchen', startedAt: clock.now() }, { deviceName: 'Attic' }])
    expect((await takeOver([streams[1]])).status).toBe('playing')
    expect(sandbox.streams().map(({ metadata }) => metadata.deviceName)).toEqual(['Kitchen', undefined])
  },

  async 'a play that is resumed after a redirect is blocked before it spends a token, too'(open) {
    const { launch, addPlayer, choose, loadPage, sandbox, clock, asked } = open({ streamLimit: 1 })
    sandbox.watchElsewhere()
    const app = await launch()
    await addPlayer(app, MONITORED).play('news')
    const { shows, takeOver } = addPlayer(loadPage(app, sandbox.login((await choose(app)).url)), MONITORED)
    await clock.advance(0)
    expect([shows().status, asked()]).toEqual(['blocked', []])
    expect((await takeOver({ type: 'click' })).playing).toBe('news')
  },

  async 'a blocked play spends no title of a pass, and a logout forgets it'(open) {
    const { signedIn, addPlayer, sandbox } = open({ streamLimit: 0 })
    const app = await signedIn({ providerId: 'promopass', tempPassIdentity: { email: 'hash' } })
    const { play, shows } = addPlayer(app, MONITORED)
    expect([(await play('news')).status, sandbox.passes()]).toEqual(['blocked', []])
    await app.signOut()
    expect(shows()).toEqual({ status: 'idle' })
  },

  async 'a place taken by another device ends the stream, and names that device'(open) {
    const { watching, sandbox, clock } = open({ streamLimit: 1 })
    const { shows, onScreen } = await watching(MONITORED)
    sandbox.watchElsewhere({ takeOver: true })
    await clock.advance(45 * SECOND)
    expect(shows()).toMatchObject({ status: 'ended', reason: 'takenOver', streams: [{ deviceName: 'Living room TV' }] })
    expect(onScreen()).toEqual([])
  },

  async 'a place that is taken while the token is awaited blocks the play'(open) {
    const { signedIn, addPlayer, sandbox, clock } = open({ streamLimit: 1, lifetimes: { stream: 4 * SECOND } })
    const { play, shows, streams } = addPlayer(await signedIn(), MONITORED)
    sandbox.fault({ endpoint: 'authorize', delayMs: 10 * SECOND })
    await play('news')
    sandbox.watchElsewhere({ takeOver: true })
    await clock.advance(MINUTE)
    expect([shows().status, streams]).toEqual(['blocked', []])
  },

  async 'a heartbeat that breaks the rule stops the stream and ends its session'(open) {
    const { watching, sandbox, clock } = open()
    sandbox.watchElsewhere()
    const { shows, onScreen, takeOver } = await watching(MONITORED)
    sandbox.setStreamLimit(1)
    await clock.advance(45 * SECOND)
    expect([shows().status, onScreen(), sandbox.streams().length]).toEqual(['blocked', [], 1])
    expect((await takeOver()).playing).toBe('news')
  },

  async 'a change of channel does not compete with itself, and the same channel keeps its session'(open) {
    const { watching, sandbox, newCalls } = open({ streamLimit: 1 })
    const { play } = await watching(BY_CHANNEL)
    await play('movies')
    expect([newCalls(), channelsOf(sandbox)]).toEqual([['endStream', 'startStream', 'authorize'], ['movies']])
    await play('movies')
    expect(newCalls()).toEqual(['authorize'])
  },

  async 'a play that is refused or blocked gives the session back to the stream'(open) {
    const { watching, sandbox } = open()
    sandbox.setStreamLimit(1, { per: 'channel' })
    sandbox.watchElsewhere({ metadata: { channel: 'movies' } })
    const { play } = await watching(BY_CHANNEL)
    expect(await play('premium')).toMatchObject({ status: 'playing', refused: 'premium' })
    expect(channelsOf(sandbox)).toEqual(['movies', 'news'])
    expect(await play('movies')).toMatchObject({ status: 'blocked', resource: 'movies', playing: 'news' })
    expect(channelsOf(sandbox)).toEqual(['movies', 'news'])
  },

  async 'a session that is granted after its play was stopped is ended'(open) {
    const { signedIn, addPlayer, sandbox, clock, newCalls } = open()
    const { play, stop } = addPlayer(await signedIn(), MONITORED)
    sandbox.setLatency(SECOND)
    await play('news')
    await stop()
    await clock.advance(2 * SECOND)
    expect([newCalls(), sandbox.streams()]).toEqual([['startStream', 'endStream'], []])
  },

  async 'a play right after a stop does not count on the session that is being ended'(open) {
    const { watching, sandbox, clock, newCalls } = open()
    const { play, stop } = await watching(MONITORED)
    sandbox.fault({ endpoint: 'endStream', delayMs: SECOND })
    await stop()
    await play('news')
    await clock.advance(SECOND)
    expect(newCalls()).toEqual(['endStream', 'startStream', 'authorize'])
  },

  async 'a play is counted, and ends with its pass, also when a login on the screen hides that pass'(open) {
    const { signedIn, addPlayer, sandbox, clock } = open()
    const app = await signedIn({ providerId: 'temppass' })
    app.getAuthentication({ force: true })
    await clock.advance(0)
    const { play, shows } = addPlayer(app, MONITORED)
    expect([(await play('news')).status, sandbox.streams().length]).toEqual(['playing', 1])
    await clock.advance(11 * MINUTE)
    expect(shows().reason).toBe('passEnded')
  },

  async 'a page that closes ends its session at once, and gets another when Back restores it'(open) {
    const { watching, openPage, sandbox, clock } = open()
    const fire = openPage()
    const http = (request) => (sent.push(request), sandbox.http(request))
    const sent = []
    await watching({ monitored: { http } })
    fire('pagehide')
    expect([sent.at(-1), sandbox.streams()]).toMatchObject([{ method: 'DELETE', keepalive: true }, []])
    fire('pageshow')
    await clock.advance(0)
    expect(sandbox.streams()).toHaveLength(1)
  },

  async 'missing metadata and a wrong application id each fail the play, by name'(open) {
    const { signedIn, addPlayer, sandbox } = open()
    sandbox.setStreamLimit(1, { per: 'channel' })
    const app = await signedIn()
    expect((await addPlayer(app, MONITORED).play('news')).error.message).toMatch(/needs more metadata: channel/)
    const stranger = addPlayer(app, { monitored: { applicationId: 'nobody' } })
    expect((await stranger.play('news')).error.message).toMatch(/concurrency\.applicationId/)
  },
}
