// @vitest-environment happy-dom
import { importTrace } from 'tve-enabler/inspect'
import { createPlayback } from 'tve-enabler/playback'
import { createRecorder } from 'tve-enabler/recorder'
import { describe, expect, it, onTestFinished } from 'vitest'
import { playbackSnapshotOf } from '../../src/inspect/trace/playback-snapshot.ts'
import { deferred } from '../support/deferred.ts'
import { createWorld, MINUTE, SECOND } from '../support/world.ts'
import { eventually, mount } from './mounted.ts'

const HEARTBEAT = 'POST /v2/sessions/cablevue/[redacted]/[redacted]'
const ELSEWHERE = { providerId: 'cablevue', account: 'basic', metadata: { deviceName: "Robin's phone" } }

async function watchPlayback({ onAuthorization = () => {}, providerId = 'cablevue' } = {}) {
  const world = createWorld({ streamLimit: 1 })
  const { clock, sandbox } = world
  const recorder = createRecorder({ clock })
  const { inspect } = recorder
  const app = await world.signedIn({ inspect, http: recorder.wrapHttp(sandbox.http), account: 'basic', providerId })
  const concurrency = { ...sandbox.concurrency, http: recorder.wrapHttp(sandbox.concurrency.http) }
  const playback = createPlayback(app, { onAuthorization, concurrency, clock, inspect })
  onTestFinished(playback.dispose)

  /** The second sentence. Each look also holds what is read from the trace to what the app was told. */
  function said() {
    const read = recorder
      .getTrace()
      .entries.flatMap((entry) => (entry.kind === 'step' && playbackSnapshotOf(entry)) || [])
      .at(-1)
    const { status, resource } = playback.getSnapshot()
    expect([read.status, read.resource]).toEqual([status, resource])
    const node = mount({ recorder }).all('.summary')[1]
    return node && `${node.classList.contains('trouble') ? '! ' : ''}${node.textContent}`
  }

  async function play(resource, ms = 0) {
    playback.play(resource, { viewerName: 'Robin' })
    await clock.advance(ms)
  }

  return { ...world, recorder, app, playback, said, play }
}

describe('the sentence about playback', () => {
  it('follows a play from the press to a logout', async () => {
    const player = deferred()
    const { clock, app, said, play } = await watchPlayback({ onAuthorization: () => player.promise })
    expect(said()).toBeUndefined()
    await play('news', 3 * SECOND)
    expect(said()).toBe("Starting news for 3 s; it waits for the app's player.")
    player.resolve()
    await clock.advance(5 * MINUTE)
    expect(said()).toBe('Playing news for 5 min.')
    await play('premium')
    expect(said()).toMatch(/^! Playing news for 5 min; premium was refused with authorization_denied_by_mvpd \(.+\)\.$/)
    await app.signOut()
    expect(said()).toBe('Stopped playing news 30 s ago; the viewer logged out.')
  })

  it('tells of the limit of streams, from either side, and does not blame the sign-in', async () => {
    const { clock, sandbox, recorder, playback, said, play } = await watchPlayback()
    sandbox.watchElsewhere(ELSEWHERE)
    await play('news')
    expect(said()).toBe('! Blocked from news for 0 s; another stream uses up the limit.')
    expect(mount({ recorder }).sentence()).toBe('Signed in with CableVue for 0 s.')
    playback.takeOver()
    await clock.advance(0)
    expect(said()).toBe('Playing news for 0 s.')
    sandbox.watchElsewhere({ ...ELSEWHERE, takeOver: true })
    await clock.advance(MINUTE)
    expect(said()).toBe('! Stopped playing news 15 s ago; another device took its place.')
  })

  it('tells of an outage of Concurrency Monitoring until it is over', async () => {
    const { clock, sandbox, said, play } = await watchPlayback()
    await play('news')
    const mend = sandbox.fault({ endpoint: 'heartbeat', status: 502, times: Infinity })
    await clock.advance(50 * SECOND)
    expect(said()).toBe('! Playing news for 50 s; the last 2 Concurrency Monitoring requests got HTTP 502.')
    mend()
    await clock.advance(MINUTE)
    expect(said()).toBe('Playing news for 1 min.')
  })

  it('tells of a stream that broke off', async () => {
    const { said, play } = await watchPlayback({ onAuthorization: (_, { fail }) => fail() })
    await play('news')
    expect(said()).toMatch(/^! Failed to play news 0 s ago; the error was stream_failed \(/)
  })

  it('tells of a pass that has run out', async () => {
    const { said, play } = await watchPlayback({ providerId: 'temppass' })
    await play('news', 12 * MINUTE)
    expect(said()).toBe('! Stopped playing news 2 min ago; the temporary pass has ended.')
  })
})

describe('the trace of a playback', () => {
  it('shows both charts, and folds an hour of heartbeats into one line', async () => {
    const { recorder, play } = await watchPlayback()
    await play('news', 60 * MINUTE)
    const view = mount({ trace: importTrace(recorder.exportTrace()) })
    expect(view.lines().filter((line) => line.includes(HEARTBEAT))).toEqual([`${HEARTBEAT} → 202 in 0 ms ×80`])
    expect(view.texts('[role=tab] b')).toEqual(expect.arrayContaining(['playback', 'stream-session']))
    view.click('stream-session')
    await eventually(view.lit).toEqual(['waiting'])
  })

  it("names neither the subscriber, a session, the app's metadata nor another device", async () => {
    const { clock, sandbox, recorder, app, playback, play } = await watchPlayback()
    sandbox.watchElsewhere(ELSEWHERE)
    await play('news')
    const [{ terminationCode }] = playback.getSnapshot().streams
    playback.takeOver()
    await clock.advance(MINUTE)
    const [userId, sessionId] = sandbox.requests.at(-1).path.split('/').slice(-2)
    expect(decodeURIComponent(userId)).toBe(app.getSnapshot().profile.attributes.upstreamUserID.value)
    playback.stop()
    await clock.advance(0)
    const text = recorder.exportTrace()
    expect(text).toContain('"method":"DELETE"')
    for (const secret of [userId, sessionId, terminationCode, 'Robin']) expect(text).not.toContain(secret)
  })
})
