import fc from 'fast-check'
import { importTrace } from 'tve-enabler/inspect'
import { createRecorder, relay } from 'tve-enabler/recorder'
import { createVirtualClock } from 'tve-enabler/sandbox'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createActor } from 'xstate'
import { bundleForOldEngines } from '../../scripts/build-script-tags.ts'
import { createDevices } from '../../src/inspect/server/devices.ts'
import { createWorld, MINUTE, plainStorage, SECOND } from '../support/world.ts'
import { createRealm, EarlyAbortController } from '../platforms/realm.ts'
import { player } from './player.ts'

const LINK = { url: 'http://127.0.0.1:7357', key: 'a-key-of-the-tests' }

/** The command's side of the link with no socket, so that time can be virtual. `weather` decides each request's fate. */
function createCommand(clock) {
  const start = () => createDevices(clock.now, () => {})
  let devices = start()
  const command = {
    bodies: [],
    refusals: [],
    weather: () => 'fair',
    restart: () => void (devices = start()),
    trace: () => importTrace(JSON.stringify(devices.traceOf(1))),
    async http({ body }) {
      command.bodies.push(body)
      const weather = command.weather()
      const receive = () => devices.receive(body.slice(LINK.key.length + 1), { address: '127.0.0.1', userAgent: '' })
      if (weather === 'down') throw new Error('No route.')
      if (weather === 'late') {
        await new Promise((resolve) => clock.setTimeout(resolve, 14 * SECOND))
      }
      if (weather === 'silent') await new Promise(() => {})
      try {
        receive()
      } catch ({ status, message }) {
        command.refusals.push(status)
        return { status, headers: {}, body: message }
      }
      if (weather === 'unanswered') throw new Error('The answer was lost.')
      return { status: 200, headers: {}, body: 'ok' }
    },
  }
  return command
}

function relayed(clock, command, recorderOptions = {}) {
  const recorder = createRecorder({ clock, ...recorderOptions })
  const states = []
  const { stop } = relay(recorder, { ...LINK, clock, http: command.http, onStatus: ({ state }) => states.push(state) })
  onTestFinished(stop)
  return { recorder, states, stop }
}

/** The command numbers charts and runs in its own way. */
const storyOf = ({ entries, charts }) =>
  entries.map(({ chart, run, parent, ...entry }) => JSON.stringify([charts[chart]?.id, entry]))

describe('a relay', () => {
  it('sends a whole sign-in, and none of its secrets', async () => {
    const { clock, sandbox, launch } = createWorld()
    const command = createCommand(clock)
    const { recorder, states } = relayed(clock, command)
    const tv = await launch({ inspect: recorder.inspect, http: recorder.wrapHttp(sandbox.http), flow: 'second-screen' })
    const { code } = await tv.beginLogin()
    await clock.advance(MINUTE)
    sandbox.activate(code)
    await clock.advance(MINUTE)
    const { mediaToken } = await tv.play()
    await clock.advance(SECOND)

    expect(storyOf(command.trace())).toEqual(storyOf(recorder.getTrace()))
    expect(states).toEqual(['connected'])
    const accessToken = sandbox.requests.at(-1).headers.authorization.replace('Bearer ', '')
    const secrets = [
      code,
      mediaToken,
      accessToken,
      sandbox.softwareStatement,
      tv.getSnapshot().profile.attributes.userID.value,
    ]
    for (const secret of secrets) expect(command.bodies.join()).not.toContain(secret.slice(0, 40))
  })

  it("sends a remote client's chart and its gateway's states, and not the device's secret", async () => {
    const { clock, link, signedIn } = createWorld({ remote: true })
    const command = createCommand(clock)
    const { recorder } = relayed(clock, command)
    let secret
    link.proxy = (request, forward) => {
      secret = request.headers.Authorization?.replace('Bearer ', '')
      return recorder.wrapHttp(forward)(request)
    }
    await (await signedIn({ inspect: recorder.inspect, flow: 'second-screen' })).play()
    await clock.advance(SECOND)

    const trace = command.trace()
    expect(storyOf(trace)).toEqual(storyOf(recorder.getTrace()))
    expect(trace.charts.map(({ id }) => id)).toEqual(['device'])
    expect(trace.entries.map(({ received }) => received?.states?.['sign-in'])).toContainEqual({ settled: 'signedIn' })
    expect(command.bodies.join()).not.toContain(secret)
  })

  it('backs off in an outage, and catches up after it and after the command is started again', async () => {
    const clock = createVirtualClock()
    const command = createCommand(clock)
    const { recorder, states } = relayed(clock, command)
    const actor = createActor(player, { inspect: recorder.inspect }).start()
    await clock.advance(SECOND)
    command.weather = () => 'down'
    command.bodies.length = 0
    actor.send({ type: 'resume' })
    await clock.advance(10 * MINUTE)
    expect(command.bodies.length).toBeLessThan(45)

    command.weather = () => 'fair'
    await clock.advance(15 * SECOND)
    expect(storyOf(command.trace())).toEqual(storyOf(recorder.getTrace()))
    command.restart()
    await clock.advance(6 * SECOND)
    expect(command.trace().entries.map(({ event }) => event)).toEqual(['start', 'resume'])
    expect(states).toEqual(['connected', 'unreachable', 'connected'])
  })

  it('leaves the command with the same trace, whatever is lost, late or dropped on the way', async () => {
    const turn = fc.record({
      weather: fc.constantFrom('fair', 'down', 'late', 'silent', 'unanswered'),
      events: fc.array(fc.constantFrom('resume', 'pause', 'play', 'mute', 'reset'), { maxLength: 12 }),
      wait: fc.constantFrom(0, 300, 3 * SECOND, 11 * SECOND),
    })
    const property = fc.asyncProperty(fc.array(turn, { minLength: 5, maxLength: 15 }), async (turns) => {
      const clock = createVirtualClock()
      const command = createCommand(clock)
      const { recorder, stop } = relayed(clock, command, { maxEntries: 15 })
      const actor = createActor(player, { clock, inspect: recorder.inspect }).start()
      for (const { weather, events, wait } of turns) {
        command.weather = () => weather
        for (const type of events) actor.send({ type })
        await clock.advance(wait)
      }
      command.weather = () => 'fair'
      await clock.advance(MINUTE)
      stop()
      expect(storyOf(command.trace())).toEqual(storyOf(recorder.getTrace()))
      expect(command.refusals).toEqual([])
    })
    await fc.assert(property, { seed: 1, numRuns: 60 })
  })

  it('sends a full buffer in small messages, five a second at most', async () => {
    const clock = createVirtualClock()
    const command = createCommand(clock)
    const { recorder } = relayed(clock, command)
    for (let count = 0; count < 1000; count++) recorder.mark(`${count} `.repeat(100))
    await clock.advance(999)
    expect(command.bodies).toHaveLength(5)
    await clock.advance(2 * SECOND)
    expect(command.trace().marks).toHaveLength(1000)
    expect(Math.max(...command.bodies.map(({ length }) => length))).toBeLessThan(65_536)
  })

  it.each([
    ['with no storage', () => undefined],
    ['with a storage that answers late', plainStorage],
  ])('joins two loads of an app %s into one timeline', async (_, createStorage) => {
    const clock = createVirtualClock()
    const [command, storage] = [createCommand(clock), createStorage()]
    for (const text of ['First', 'Second']) {
      const { recorder, stop } = relayed(clock, command, { storage })
      recorder.mark(text)
      await clock.advance(3 * SECOND)
      stop()
    }
    expect(command.trace().marks.map(({ text }) => text)).toEqual(['First', 'The app loaded again', 'Second'])
  })

  it.each([
    ['throws', () => JSON.parse('{')],
    ['answers with nonsense', async () => undefined],
    ['never answers', () => new Promise(() => {})],
    ['refuses', async () => ({ status: 401, headers: {}, body: 'The key is wrong.' })],
  ])('does not disturb the app when its link %s, and leaves no timer when stopped', async (_, http) => {
    const { clock, signedIn } = createWorld()
    const recorder = createRecorder({ clock })
    const { stop } = relay(recorder, { ...LINK, clock, http, onStatus: () => JSON.parse('{') })
    const app = await signedIn({ inspect: recorder.inspect })
    await clock.advance(MINUTE)
    expect(await app.play()).toMatchObject({ resource: 'news' })
    app.stop()
    stop()
    await clock.advance(0)
    expect(clock.nextTimerIn()).toBeUndefined()
  })

  it("runs with React Native's globals alone", async () => {
    const clock = createVirtualClock()
    const command = createCommand(clock)
    const script = await bundleForOldEngines("import * as api from './src/recorder.ts'; self.api = api")
    async function fetch(url, { body }) {
      const answer = await command.http({ body })
      return { status: answer.status, headers: new Headers(), text: async () => answer.body }
    }
    const { setTimeout, clearTimeout } = clock
    const globals = { fetch, setTimeout, clearTimeout, AbortController: EarlyAbortController }
    const run = createRealm(globals, "var window = self, navigator = { product: 'ReactNative' }", script)
    run(`var recorder = api.createRecorder(); api.relay(recorder, ${JSON.stringify(LINK)}); recorder.mark('Hello')`)
    await clock.advance(SECOND)
    expect(command.trace().marks).toMatchObject([{ text: 'Hello' }])
    expect(command.bodies).toHaveLength(1)
  })

  it.each([
    [{ ...LINK, url: '192.168.1.20:7357' }, 'relay needs the url'],
    [{ url: LINK.url }, 'relay needs the key'],
    [undefined, 'relay needs the url'],
  ])('refuses the options %j', (options, cause) => {
    expect(() => relay(createRecorder(), options)).toThrow(cause)
  })
})
