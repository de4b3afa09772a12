import { expect } from 'vitest'
import { HOUR, MINUTE, SECOND } from '../stage.ts'

const MONITORED = { monitored: true }
const REQUIRED = { monitored: { required: true } }
const ENDPOINTS = ['startStream', 'heartbeat', 'endStream', 'runningStreams']

function breakMonitoring(sandbox, effect = { status: 503 }) {
  for (const endpoint of ENDPOINTS) sandbox.fault({ endpoint, times: Infinity, ...effect })
}

export const OUTAGES = {
  async 'an outage neither bars nor stops a stream, which is counted again afterwards'(open) {
    const { watching, sandbox, clock, newCalls } = open()
    const { play, shows } = await watching(MONITORED)
    breakMonitoring(sandbox)
    await clock.advance(10 * MINUTE)
    expect(newCalls().length).toBeLessThan(25)
    expect((await play('movies')).playing).toBe('movies')
    sandbox.clearFaults()
    await clock.advance(30 * SECOND)
    expect([shows().status, sandbox.streams().length]).toEqual(['playing', 1])
  },

  async 'a service that hangs holds a play up for five seconds'(open) {
    const { signedIn, addPlayer, sandbox, clock } = open()
    const { play, shows } = addPlayer(await signedIn(), MONITORED)
    breakMonitoring(sandbox, { hang: true })
    expect((await play('news')).status).toBe('authorizing')
    await clock.advance(5 * SECOND)
    expect(shows().status).toBe('playing')
  },

  async 'with `required`, an outage bars a play, and stops a stream once its session has lapsed'(open) {
    const { watching, sandbox, clock } = open()
    const { play, shows } = await watching(REQUIRED)
    breakMonitoring(sandbox)
    await clock.advance(MINUTE - SECOND)
    expect(shows().status).toBe('playing')
    await clock.advance(SECOND)
    expect(shows()).toMatchObject({ status: 'failed', error: { action: 'retry', status: 503 } })
    expect((await play('news')).status).toBe('failed')
  },

  async 'a profile that names no subscriber plays uncounted, unless a session is required'(open) {
    const { watching, addPlayer, sandbox } = open({
      accounts: [{ id: 'x', attributes: { upstreamUserID: '', userID: '' } }],
    })
    const { app, shows } = await watching(MONITORED)
    expect([shows().status, sandbox.streams()]).toEqual(['playing', []])
    expect((await addPlayer(app, REQUIRED).play('news')).error.message).toMatch(/upstreamUserID/)
  },

  async 'one failed heartbeat is tried again in time'(open) {
    const { watching, sandbox, clock } = open()
    await watching(MONITORED)
    const [{ id }] = sandbox.streams()
    sandbox.fault({ endpoint: 'heartbeat', drop: 'request', times: 2 })
    await clock.advance(5 * MINUTE)
    expect(sandbox.streams()).toMatchObject([{ id }])
  },

  async 'after a sleep, a lapsed session is replaced within seconds, and the viewer sees nothing'(open) {
    const { watching, sandbox, sleep, newCalls } = open()
    const { shows } = await watching(MONITORED)
    const before = shows()
    await sleep(HOUR / 2)
    expect([newCalls(), sandbox.streams().length]).toEqual([['heartbeat', 'startStream'], 1])
    expect(shows()).toBe(before)
  },

  async 'after a sleep, a place that another device has filled is not taken back'(open) {
    const { watching, sandbox, clock } = open({ streamLimit: 1 })
    const { shows, onScreen } = await watching(MONITORED)
    clock.jump(10 * MINUTE)
    sandbox.watchElsewhere()
    await clock.advance(5 * SECOND)
    expect([shows().status, onScreen()]).toEqual(['blocked', []])
  },

  async "heartbeats follow the service's clock, whatever the device's says"(open) {
    const { watching, sandbox, clock, wrongClock, newCalls } = open({ lifetimes: { stream: 20 * SECOND } })
    await watching({ ...MONITORED, clock: wrongClock(-7 * HOUR) })
    await clock.advance(MINUTE)
    expect([newCalls(), sandbox.streams().length]).toEqual([Array(4).fill('heartbeat'), 1])
  },

  async 'after a 429 nothing is sent until its time is up, and plays go on'(open) {
    const { watching, sandbox, clock, newCalls } = open()
    const { play, shows } = await watching(MONITORED)
    sandbox.fault({ endpoint: 'heartbeat', status: 429 })
    await clock.advance(45 * SECOND)
    await play('movies')
    await clock.advance(MINUTE - SECOND)
    expect([newCalls(), shows().playing]).toEqual([['heartbeat', 'authorize'], 'movies'])
    sandbox.fault({ endpoint: 'startStream', status: 429 })
    await clock.advance(MINUTE + SECOND)
    expect([newCalls().slice(0, 3), sandbox.streams().length]).toEqual([['endStream', 'startStream', 'startStream'], 1])
  },

  async 'a 429 to the end of a session holds back the next one too'(open) {
    const { watching, sandbox, clock, newCalls } = open()
    const { play } = await watching(MONITORED)
    const at = (seconds) => new Date(clock.now() + seconds * SECOND).toUTCString()
    sandbox.fault({ endpoint: 'endStream', status: 429, headers: { date: at(0), expires: at(21) } })
    await play('movies')
    await clock.advance(20 * SECOND)
    expect(newCalls()).toEqual(['endStream', 'authorize'])
    await clock.advance(SECOND)
    expect([newCalls()[0], sandbox.streams().length]).toEqual(['startStream', 1])
  },

  async 'a session whose answer was lost does not block its own stream'(open) {
    const { signedIn, addPlayer, sandbox, clock } = open({ streamLimit: 1 })
    const { play, shows } = addPlayer(await signedIn(), MONITORED)
    sandbox.fault({ endpoint: 'startStream', drop: 'response' })
    await play('news')
    await clock.advance(5 * MINUTE)
    expect([shows().status, sandbox.streams().length]).toEqual(['playing', 1])
  },

  async 'nor does it when the limit is lowered beneath the two'(open) {
    const { signedIn, addPlayer, sandbox, clock } = open({ lifetimes: { stream: 2 * MINUTE } })
    const { play, shows } = addPlayer(await signedIn(), MONITORED)
    sandbox.fault({ endpoint: 'startStream', drop: 'response' })
    sandbox.fault({ endpoint: 'runningStreams', status: 500 })
    sandbox.fault({ endpoint: 'heartbeat', arrivesAfterMs: SECOND })
    await play('news')
    await clock.advance(3 * SECOND)
    sandbox.setStreamLimit(1)
    await clock.advance(10 * SECOND)
    expect([shows().status, sandbox.streams().length]).toEqual(['playing', 1])
  },

  async 'a session whose end was not heard is ended later'(open) {
    const { watching, sandbox, clock } = open()
    const { stop } = await watching(MONITORED)
    sandbox.setOffline(true)
    await stop()
    sandbox.setOffline(false)
    await clock.advance(10 * SECOND)
    expect(sandbox.streams()).toEqual([])
  },

  async 'a play or a stop does not wait for the search for such sessions'(open) {
    const { watching, sandbox } = open()
    const { play, stop } = await watching(MONITORED)
    sandbox.fault({ endpoint: 'endStream', drop: 'response' })
    sandbox.fault({ endpoint: 'runningStreams', hang: true, times: Infinity })
    await stop()
    expect([(await play('movies')).status, sandbox.streams().length]).toEqual(['playing', 1])
    await stop()
    expect(sandbox.streams()).toEqual([])
  },

  async 'that search is given up once they have lapsed anyway'(open) {
    const { watching, sandbox, clock, newCalls } = open()
    const { stop } = await watching(MONITORED)
    breakMonitoring(sandbox)
    await stop()
    await clock.advance(3 * MINUTE)
    newCalls()
    await clock.advance(HOUR)
    expect(newCalls()).toEqual([])
  },

  async 'it does without each header that a browser may hide'(open) {
    const { watching, sandbox, clock } = open()
    const http = (request) => sandbox.http(request).then((response) => ({ ...response, headers: {} }))
    const { stop } = await watching({ monitored: { http } })
    const [{ id }] = sandbox.streams()
    await clock.advance(5 * MINUTE)
    expect(sandbox.streams()).toMatchObject([{ id }])
    await stop()
    expect(sandbox.streams()).toEqual([])
  },
}
