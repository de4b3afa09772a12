import { expect } from 'vitest'
import { HOUR, MINUTE, SECOND } from '../stage.ts'

const ended = (reason) => ({ status: 'ended', resource: 'news', reason })
const PROMOTION = { providerId: 'promopass', client: { tempPassIdentity: { email: 'hash' } } }

export const ENDINGS = {
  async 'a logout ends the stream and its session'(open) {
    const { watching, sandbox, clock } = open()
    const { app, shows, onScreen } = await watching({ monitored: true })
    app.logout()
    await clock.advance(0)
    expect([shows(), onScreen(), sandbox.streams()]).toEqual([ended('loggedOut'), [], []])
  },

  async 'so does a logout in another tab, which is told until the next sign-in'(open) {
    const { watching, launch } = open()
    const { app, shows } = await watching()
    await (await launch()).signOut()
    expect(shows()).toEqual(ended('loggedOut'))
    await app.signIn()
    expect(shows()).toEqual({ status: 'idle' })
  },

  async "a subscriber's sign-in that expires lets the programme finish, also past a cancelled login"(open) {
    const { watching, clock, choose } = open({ lifetimes: { profile: HOUR } })
    const { app, shows, play } = await watching()
    await clock.advance(2 * HOUR)
    expect([app.getSnapshot().reason, shows().status]).toEqual(['expired', 'playing'])
    await play('movies')
    await choose(app, null)
    expect(shows()).toEqual({ status: 'playing', resource: 'news', playing: 'news' })
  },

  async 'a logout in another tab also ends a stream that has outlived its sign-in'(open) {
    const { watching, launch, clock, inspect } = open({ lifetimes: { profile: HOUR } })
    const { shows } = await watching({ client: { inspect } })
    await clock.advance(2 * HOUR)
    await (await launch()).signOut()
    expect(shows()).toEqual(ended('loggedOut'))
  },

  async 'a sign-in that the service ends takes the stream with it'(open) {
    const { watching, sandbox, finish } = open()
    const { app, shows } = await watching()
    sandbox.dropProfiles()
    await finish(app.refreshProfile())
    expect(shows()).toEqual(ended('endedByService'))
  },

  async 'the end of a pass ends the stream, counted from its first play'(open) {
    const { signedIn, addPlayer, clock } = open()
    const { play, shows } = addPlayer(await signedIn({ providerId: 'temppass' }))
    await clock.advance(5 * MINUTE)
    await play('news')
    await clock.advance(10 * MINUTE - SECOND)
    expect(shows().status).toBe('playing')
    await clock.advance(2 * SECOND)
    expect(shows()).toEqual(ended('passEnded'))
  },

  async 'an open picker does not prolong a pass'(open) {
    const { watching, clock, choose } = open()
    const { app, shows } = await watching({ providerId: 'temppass' })
    app.getAuthentication({ force: true })
    await clock.advance(MINUTE)
    await choose(app, null)
    app.getAuthentication({ force: true })
    await clock.advance(9 * MINUTE)
    expect(shows()).toEqual(ended('passEnded'))
  },

  async "a promotional pass's last title plays for the rest of its time"(open) {
    const { watching, clock } = open({ providers: ['cablevue', { id: 'promopass', tempPass: { resources: 1 } }] })
    const { shows } = await watching(PROMOTION)
    await clock.advance(9 * MINUTE)
    expect(shows().status).toBe('playing')
    await clock.advance(2 * MINUTE)
    expect(shows()).toEqual(ended('passEnded'))
  },

  async 'a viewer who signs in during a pass goes on as a subscriber when it ends'(open) {
    const { watching, clock } = open()
    const { app, shows, streams } = await watching({ providerId: 'temppass' })
    await app.signIn('cablevue', { force: true })
    await clock.advance(11 * MINUTE)
    expect([shows().status, streams.map(({ source }) => source)]).toEqual(['playing', ['temppass', 'mvpd']])
  },

  async 'a playback that is disposed of ends its stream and session, keeps no timer, and plays no more'(open) {
    const { signedIn, addPlayer, clock, sandbox } = open()
    const app = await signedIn()
    const timers = clock.pendingTimers()
    const { playback, play, onScreen } = addPlayer(app, { monitored: true })
    await play('news')
    playback.dispose()
    expect(await play('movies')).toEqual({ status: 'idle' })
    expect([onScreen(), sandbox.streams(), clock.pendingTimers()]).toEqual([[], [], timers])
  },
}
