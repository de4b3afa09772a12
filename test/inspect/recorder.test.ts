import { build } from 'esbuild'
import { createRecorder, importTrace } from 'tve-enabler/inspect'
import { describe, expect, it, vi } from 'vitest'
import { assign, createMachine, sendTo, spawnChild } from 'xstate'
import { player } from './player.ts'
import { exchange, record } from './recording.ts'

const story = ({ charts, entries }) => entries.map(({ chart, event }) => `${charts[chart].id}: ${event}`)
const takenIn = ({ charts }, step) => step.transitions.map((index) => charts[step.chart].transitions[index].event)

describe('recording machines', () => {
  it('keeps each event with the transitions it caused and the states it led to', async () => {
    const { recorder, actor, clock, last } = record()
    clock.increment(42)
    actor.send({ type: 'play' })
    expect(last()).toMatchObject({ time: 42, event: 'play', status: 'active', context: { attempts: '[redacted]' } })
    expect([...last().states].sort()).toEqual(['player', 'player.loading', 'player.loading.fetching'])
    expect(takenIn(recorder.getTrace(), last())).toEqual(['play', 'always'])
    await vi.waitFor(() => expect(last().event).toBe('done load'))
    actor.stop()
    expect(last()).toMatchObject({ event: 'stop', status: 'stopped' })
  })

  it('names a delay, and shows an event that nothing handled', () => {
    const { recorder, actor, clock, last } = record()
    actor.send({ type: 'play' })
    clock.increment(5000)
    actor.send({ type: 'pause' })
    expect(story(recorder.getTrace()).slice(-2)).toEqual(['player: after patience', 'player: pause'])
    expect(last().transitions).toEqual([])
  })

  it('counts the transitions that a machine takes as it starts', () => {
    const { recorder, last } = record(createMachine({ initial: 'a', states: { a: { always: 'b' }, b: {} } }))
    expect(story(recorder.getTrace())).toEqual(['(machine): start'])
    expect(takenIn(recorder.getTrace(), last())).toEqual(['always'])
  })

  it('puts causes before effects across a parent and its child', () => {
    const child = createMachine({ id: 'child', initial: 'a', states: { a: { on: { go: 'b' } }, b: { type: 'final' } } })
    const on = { go: { actions: sendTo('kid', { type: 'go' }) } }
    const { recorder, actor } = record(createMachine({ id: 'parent', invoke: { id: 'kid', src: child }, on }))
    actor.send({ type: 'go' })
    expect(story(recorder.getTrace())).toEqual([
      'parent: start',
      'child: start',
      'parent: go',
      'child: go',
      'parent: done kid',
    ])
  })

  it('names a spawned child by its machine, never by its id', () => {
    const child = createMachine({ id: 'child', initial: 'a', states: { a: { on: { go: 'b' } }, b: { type: 'final' } } })
    const { recorder, actor } = record(createMachine({ id: 'parent', entry: spawnChild(child, { id: 'secret' }) }))
    actor.getSnapshot().children.secret.send({ type: 'go' })
    expect(story(recorder.getTrace()).at(-1)).toBe('parent: done child')
  })

  it("leaves out a child's report that changes nothing in its parent", () => {
    const actions = assign({ type: ({ event }) => (event.snapshot.matches('idle') ? 'still' : 'busy') })
    const invoke = { id: 'kid', src: player, onSnapshot: { actions } }
    const { recorder, actor } = record(createMachine({ id: 'parent', context: { type: 'still' }, invoke }))
    for (const type of ['resume', 'pause']) actor.getSnapshot().children.kid.send({ type })
    expect(story(recorder.getTrace()).slice(2)).toEqual(['player: resume', 'parent: snapshot kid', 'player: pause'])
  })

  it('shows that a child machine crashed, and why', () => {
    const fail = assign(() => {
      throw new TypeError('x is not a function')
    })
    const child = createMachine({ on: { go: { actions: fail } } })
    const { recorder, actor } = record(createMachine({ invoke: { id: 'kid', src: child, onError: {} } }))
    actor.getSnapshot().children.kid.send({ type: 'go' })
    const crash = recorder.getTrace().entries.find(({ status }) => status === 'error')
    expect(crash.data).toEqual({ error: { name: 'TypeError', message: 'x is not a function' } })
  })

  it('holds one chart for all the copies of a machine', () => {
    const { recorder } = record(createMachine({ invoke: [{ src: player }, { src: player.provide({}) }] }))
    expect(recorder.getTrace().charts.map(({ id }) => id)).toEqual(['(machine)', 'player'])
  })

  it('tells a listener once for a burst, until it unsubscribes', async () => {
    const { recorder, actor } = record()
    const listener = vi.fn()
    const unsubscribe = recorder.subscribe(listener)
    for (const type of ['reset', 'reset']) actor.send({ type })
    await Promise.resolve()
    actor.send({ type: 'reset' })
    unsubscribe()
    await Promise.resolve()
    expect(listener).toHaveBeenCalledOnce()
  })
})

describe('recording requests', () => {
  const request = { method: 'POST', url: 'https://pass.test/api/v2/APP/sessions', headers: {}, body: 'mvpd=Cable+One' }

  it('shows a request while it is under way, and hands both sides on untouched', async () => {
    const { recorder, clock, last } = record()
    const response = { status: 200, headers: {}, body: '{"actionName":"authenticate"}' }
    const http = vi.fn(async () => response)
    const answer = recorder.wrapHttp(http)(request)
    expect(last()).toMatchObject({ kind: 'request', method: 'POST', url: request.url, sent: { mvpd: 'Cable One' } })
    expect(last().status).toBeUndefined()
    clock.increment(80)
    expect(await answer).toBe(response)
    expect(http.mock.calls[0][0]).toBe(request)
    expect(last()).toMatchObject({ status: 200, durationMs: 80, received: { actionName: 'authenticate' } })
  })

  it('notes why no answer came, and rejects with the same error', async () => {
    const { recorder, last } = record()
    const offline = new TypeError('Failed to fetch')
    await expect(recorder.wrapHttp(() => Promise.reject(offline))(request)).rejects.toBe(offline)
    expect(last().failure).toBe('Failed to fetch')
  })

  it('keeps only the length of a body that is not JSON', async () => {
    const { recorder, last } = record()
    await exchange(recorder, {}, '<html>Hotel Wi-Fi</html>', 429)
    expect(last()).toMatchObject({ status: 429, received: '24 characters, not JSON' })
  })
})

describe('the buffer', () => {
  it('drops the oldest entries, and still knows where a quiet machine stands', async () => {
    const { recorder, actor } = record(player, { maxEntries: 3 })
    actor.send({ type: 'resume' })
    for (let count = 0; count < 10; count++) await exchange(recorder, {})
    const { entries, dropped, earlier } = recorder.getTrace()
    expect([entries.map(({ id }) => id), dropped]).toEqual([[9, 10, 11], 9])
    expect(earlier).toMatchObject([{ event: 'resume', states: expect.arrayContaining(['player.playing']) }])
  })

  it('is bounded in size too, so that what it exports can be imported', () => {
    const { recorder, actor } = record(player, { maxEntries: 10_000 })
    const resources = Array(5).fill('電'.repeat(60_000))
    for (let count = 0; count < 400; count++) actor.send({ type: 'debug.note', resources })
    expect(recorder.exportTrace().length).toBeLessThan(3_100_000)
    expect(importTrace(recorder.exportTrace()).dropped).toBeGreaterThan(0)
  })

  it.each([0, 1.5, 10_001, NaN, '50'])('refuses a size of %s', (maxEntries) => {
    expect(() => createRecorder({ maxEntries })).toThrow('maxEntries must be a whole number from 1 to 10000')
  })
})

it('bundles the recorder without the view, the layout engine or the schema library', async () => {
  // The package is published as one file for each module, as its source is.
  const stdin = { contents: "export { createRecorder } from './src/inspect/index.ts'", resolveDir: '.' }
  const app = await build({ stdin, bundle: true, write: false, format: 'esm', minify: true, external: ['elkjs/*'] })
  const code = app.outputFiles[0].text
  expect(code).toContain('tve-enabler-trace')
  expect(code).not.toMatch(/elk|xstate\.promise|document\.|--paper|abortEarly/)
  expect(code.length).toBeLessThan(23_000)
})

it('has an entry that reaches no package and no view, for bundlers that shake nothing out', async () => {
  const { metafile } = await build({ entryPoints: ['src/recorder.ts'], bundle: true, write: false, metafile: true })
  const reached = Object.keys(metafile.inputs)
  expect(reached).toContain('src/inspect/relay/relay.ts')
  expect(reached.filter((path) => /node_modules|\/view\/|layout|draw/.test(path))).toEqual([])
})
