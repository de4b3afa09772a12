import { XMLValidator } from 'fast-xml-parser'
import fc from 'fast-check'
import { describeMachine, renderMermaid, renderSvg } from 'tve-enabler/inspect'
import { describe, expect, it } from 'vitest'
import { createMachine } from 'xstate'
import { faultsIn, parseSvg } from './geometry.ts'
import { player } from './player.ts'

const leaving = (source) =>
  describeMachine(player)
    .transitions.filter((transition) => transition.source === source)
    .map(({ event, guard, targets }) => [event, guard, ...targets].filter(Boolean).join(' | '))

const markup = '</text><script>alert("x")</script>&amp;\u0001'
const oddlyNamed = createMachine({
  id: markup,
  initial: markup,
  states: { [markup]: { on: { [markup]: { guard: markup, target: 'state' } } }, state: {} },
})

describe('a machine as JSON', () => {
  it('is plain data that survives a round trip', () => {
    const chart = describeMachine(player)
    expect(JSON.parse(JSON.stringify(chart))).toStrictEqual(chart)
    expect(chart.states.find(({ name }) => name === 'fetching')).toEqual({
      id: 'player.loading.fetching',
      name: 'fetching',
      parent: 'player.loading',
      type: 'atomic',
      initial: true,
      invokes: ['load'],
      entry: ['announce'],
      exit: [],
    })
  })

  it("gives XState's own events readable names", () => {
    expect(leaving('player.loading.fetching')).toEqual([
      'done | player.loading.ready',
      'error | player.loading.waiting',
      'after patience | player.failed',
    ])
    expect(leaving('player.loading.waiting')).toContain('after 250 ms | player.loading.fetching')
    expect(leaving('player.loading')).toContain('done | player.playing')
  })

  it('spells out combined guards, in the order in which branches are tried', () => {
    expect(leaving('player.deciding')).toEqual([
      'always | isCached | player.playing',
      'always | isOnline and not (isExpired or isCached) | player.loading',
      'always | else | player.failed',
    ])
  })

  it('says which actor is done when a state invokes two', () => {
    const invoke = ['left', 'right'].map((src) => ({ src, onDone: {} }))
    const { transitions } = describeMachine(createMachine({ invoke }))
    expect(transitions.map(({ event }) => event)).toEqual(['done left', 'done right'])
  })

  it('refuses what is not a machine', () => {
    expect(() => describeMachine({ states: {} })).toThrow('Expected an XState 5 machine')
  })
})

describe('a machine as SVG', () => {
  it('draws nested, parallel, final and history states with nothing in the way of anything else', async () => {
    expect(faultsIn(await renderSvg(player), describeMachine(player))).toEqual([])
  })

  it('keeps arrows out of a heading that is wider than what it holds', async () => {
    const crowded = createMachine({
      initial: 'outside',
      states: {
        outside: { on: { left: 'room.a', right: 'room.b' } },
        room: {
          initial: 'a',
          on: { 'a.very.long.event.name': { actions: 'andAnActionWithAVeryLongName' } },
          states: { a: {}, b: {} },
        },
      },
    })
    expect(faultsIn(await renderSvg(crowded), describeMachine(crowded))).toEqual([])
  })

  it('does so whichever states the transitions join', async () => {
    const index = fc.nat({ max: describeMachine(player).states.length - 1 })
    const property = fc.asyncProperty(
      fc.array(fc.tuple(index, index), { minLength: 12, maxLength: 24 }),
      async (links) => {
        const nodes = []
        const copyOf = ({ type, initial, states = {} }) => {
          const node = { id: `n${nodes.length}`, type, initial, on: {} }
          nodes.push(node)
          node.states = Object.fromEntries(Object.entries(states).map(([name, state]) => [name, copyOf(state)]))
          return node
        }
        const config = copyOf(player.config)
        links.forEach(([from, to], event) => (nodes[from].on[`event${event}`] = `#n${to}`))
        const machine = createMachine(config)
        expect(faultsIn(await renderSvg(machine), describeMachine(machine))).toEqual([])
      },
    )
    await fc.assert(property, { seed: 1, numRuns: 8 })
  })

  it('replaces the arrows to a much-used final state of a large chart with rows', async () => {
    const steps = Array.from({ length: 20 }, (_, n) => [`s${n}`, { on: { next: `s${(n + 1) % 20}`, fail: 'failed' } }])
    const machine = createMachine({
      initial: 's0',
      states: { ...Object.fromEntries(steps), failed: { type: 'final' } },
    })
    const texts = [...parseSvg(await renderSvg(machine)).querySelectorAll('text')].map((text) => text.textContent)
    expect(texts.filter((text) => /^fail\b/.test(text))).toEqual([...Array(19).fill('fail → failed'), 'fail'])
  })

  it('keeps the arrows of a busy chart for its main path, and writes the ways into its middle as rows', async () => {
    const steps = Array.from({ length: 8 }, (_, n) => [`s${n}`, { on: { next: `s${n + 1}` } }])
    const skips = [2, 4, 6].map((n) => ({ guard: `wasAt${n}`, target: `s${n}` }))
    const machine = createMachine({
      id: 'busy',
      initial: 'starting',
      on: { next: '.s1', fault: '.mending' },
      states: {
        starting: { always: [...skips, { target: 's0' }] },
        ...Object.fromEntries(steps),
        mending: { on: { mended: 's3', broken: 's8' } },
        s8: { type: 'final' },
      },
    })
    const svg = await renderSvg(machine)
    const rows = [...parseSvg(svg).querySelectorAll('.state .jump')].map((text) => text.textContent)
    expect(rows).toEqual(['next → s1', ...[2, 4, 6].map((n) => `always [wasAt${n}] → s${n}`), 'mended → s3'])
    expect(faultsIn(svg, describeMachine(machine))).toEqual([])
  })

  it('is judged by a check that notices a state in the wrong place', async () => {
    const svg = await renderSvg(player)
    const stretched = svg.replace(/(data-state="player\.idle">.*?<rect [^>]*height=")\d+/, '$1400')
    expect(faultsIn(stretched, describeMachine(player)).join('\n')).toMatch(/runs through player\.idle/)
  })

  it("lists actors and targetless and self transitions in their state's box", async () => {
    const root = parseSvg(await renderSvg(player))
    const rows = (id) => [...root.querySelectorAll(`[data-state="${id}"] text`)].map((text) => text.textContent)
    expect(rows('player.playing')).toEqual(['playing', 'invoke report', '* / count'])
    expect(rows('player.loading.waiting')).toEqual(['waiting', 'nudge → waiting'])
  })

  it("writes a state's description under its name", async () => {
    const machine = createMachine({ id: 'm', initial: 'a', states: { a: { description: 'The viewer picks one.' } } })
    const svg = await renderSvg(machine)
    const texts = [...parseSvg(svg).querySelectorAll('[data-state="m.a"] text')].map((text) => text.textContent)
    expect(texts).toEqual(['a', 'The viewer picks one.'])
    expect(faultsIn(svg, describeMachine(machine))).toEqual([])
  })

  it('has the same bytes whatever was drawn in between', async () => {
    const first = await renderSvg(player)
    await renderSvg(oddlyNamed)
    expect(await renderSvg(player.provide({}))).toBe(first)
  })

  it('keeps names as text', async () => {
    const svg = await renderSvg(oddlyNamed)
    expect(XMLValidator.validate(svg)).toBe(true)
    expect(svg).not.toContain('\u0001')
    expect(parseSvg(svg).querySelector('script')).toBeNull()
    expect(parseSvg(svg).querySelector('.event').textContent).toBe(markup.replace('\u0001', '\ufffd'))
  })
})

describe('a machine as Mermaid', () => {
  it('has nested states, regions, arrows and notes', () => {
    const door = createMachine({
      id: 'door',
      type: 'parallel',
      states: {
        leaf: {
          initial: 'shut',
          on: { slam: '.shut' },
          states: { shut: { on: { push: { guard: 'isFree', target: 'open' } } }, open: { type: 'final' } },
        },
        bell: { on: { ring: { actions: 'chime' } } },
      },
    })
    expect(renderMermaid(door)).toBe(`stateDiagram-v2
  state "door" as s0 {
    state "leaf" as s1 {
      state "shut" as s2
      [*] --> s2
      state "open" as s3
      s3 --> [*]
    }
    --
    state "bell" as s4
  }
  s2 --> s3 : push #91;isFree#93;
  note right of s1 : slam #8594; shut
  s4 : ring / chime
`)
  })

  it('keeps names as text', () => {
    expect(renderMermaid(oddlyNamed)).not.toMatch(/<|&|"x"/)
  })
})
