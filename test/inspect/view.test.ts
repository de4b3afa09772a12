// @vitest-environment happy-dom
import { readFileSync } from 'node:fs'
import { importTrace } from 'tve-enabler/inspect'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { createMachine, forwardTo } from 'xstate'
import { deferred } from '../support/deferred.ts'
import { eventually, mount } from './mounted.ts'
import { player } from './player.ts'
import { exchange, record } from './recording.ts'

const app = createMachine({
  id: 'app',
  invoke: { id: 'player', src: player },
  initial: 'front',
  on: { resume: { actions: forwardTo('player') } },
  states: { front: { on: { hide: 'back' } }, back: {} },
})

afterEach(() => {
  document.body.replaceChildren()
  vi.restoreAllMocks()
})

describe('the live view', () => {
  it('lights the active states and the last transition', async () => {
    const { recorder, actor } = record()
    const view = mount({ recorder })
    await eventually(view.lit).toEqual(['idle'])
    actor.send({ type: 'resume' })
    await eventually(view.lit).toEqual(['moving', 'audible'])
    expect(view.texts('text.taken')).toEqual(['resume'])
    expect(view.all('.arrow.taken')).toHaveLength(1)
  })

  it('follows the machine that moved last, until a tab is chosen', async () => {
    const { recorder, actor } = record(app)
    const view = mount({ recorder })
    actor.send({ type: 'hide' })
    await eventually(view.tab).toBe('app back')
    view.click('app')
    actor.send({ type: 'resume' })
    await eventually(() => view.texts('[role=tab]')).toEqual(['app back', 'player moving, audible'])
    expect(view.tab()).toBe('app back')
    view.click('Live')
    expect(view.tab()).toBe('player moving, audible')
    view.press('[role=tab][aria-selected=true]', 'ArrowLeft')
    await eventually(view.lit).toEqual(['back'])
  })

  it('steps back by button and by key, and stays there while recording goes on', async () => {
    const { recorder, actor } = record()
    for (const type of ['resume', 'pause']) actor.send({ type })
    const view = mount({ recorder })
    view.click('Back')
    actor.send({ type: 'crash' })
    await eventually(() => view.texts('.position')).toEqual(['2 of 4'])
    await eventually(view.lit).toEqual(['moving', 'audible'])
    view.press('[role=listbox]', 'Home')
    await eventually(view.lit).toEqual(['idle'])
    view.click('Live')
    await eventually(view.lit).toEqual(['failed'])
  })

  it('lists requests among the events, with the code of a denial', async () => {
    const { recorder, actor } = record()
    const url = 'https://pass.test/api/v2/APP/decisions/authorize/Cable'
    await exchange(recorder, { url }, { decisions: [{ error: { code: 'denied', message: 'No.' } }] })
    actor.send({ type: 'pause' })
    expect(mount({ recorder }).texts('[role=option] span')).toEqual([
      'player start → idle',
      'GET /api/v2/APP/decisions/authorize/Cable → 200 in 0 ms (denied)',
      'player pause ignored',
    ])
  })

  it('tells an event that only ran actions from one that led to a state', () => {
    const { recorder, actor } = record(app)
    for (const type of ['hide', 'resume']) actor.send({ type })
    expect(mount({ recorder }).texts('[role=option] span').slice(2, 4)).toEqual([
      'app hide → back',
      'app resume handled',
    ])
  })

  it('keeps the chart lit after the timeline is cleared', async () => {
    const { recorder, actor } = record()
    actor.send({ type: 'resume' })
    const view = mount({ recorder })
    view.click('Clear')
    expect(view.all('[role=option]')).toEqual([])
    await eventually(view.lit).toEqual(['moving', 'audible'])
  })

  it.each(['works', 'is blocked'])('keeps its switches for the next view, where storage %s', (storage) => {
    if (storage !== 'works') vi.stubGlobal('localStorage', undefined)
    const { recorder } = record()
    const switches = ['Timeline', 'Fit', 'Bookkeeping']
    const pressed = () => mount({ recorder }).texts('[class$=-switch][aria-pressed=true]')
    switches.forEach(mount({ recorder }).click)
    expect(pressed()).toEqual(switches)
    expect(mount({ recorder }).all('.reading .whole')).toHaveLength(1)
    vi.unstubAllGlobals()
    switches.forEach(mount({ recorder }).click)
    expect(pressed()).toEqual([])
  })

  it('leaves nothing behind when unmounted', async () => {
    const { recorder, actor } = record()
    const view = mount({ recorder })
    const frames = vi.spyOn(globalThis, 'requestAnimationFrame')
    view.unmount()
    actor.send({ type: 'resume' })
    await Promise.resolve()
    expect(view.parent.children).toHaveLength(0)
    expect(frames).not.toHaveBeenCalled()
  })
})

describe('traces in the view', () => {
  it('exports a file that a view with no recorder can show', async () => {
    const { recorder, actor } = record()
    actor.send({ type: 'resume' })
    const download = vi.spyOn(URL, 'createObjectURL').mockReturnValue('blob:trace')
    vi.spyOn(HTMLAnchorElement.prototype, 'click').mockReturnValue()
    mount({ recorder }).click('Export')
    const laptop = mount()
    laptop.choose(new File([await download.mock.calls[0][0].text()], 'tv.json'))
    await eventually(laptop.lit).toEqual(['moving', 'audible'])
    expect(laptop.texts('[role=status]')).toEqual(['Showing tv.json.'])
  })

  it('saves the test as a file where the clipboard is refused', async () => {
    vi.spyOn(navigator.clipboard, 'writeText').mockRejectedValue(new Error('Not allowed.'))
    const download = vi.spyOn(URL, 'createObjectURL').mockReturnValue('blob:test')
    vi.spyOn(HTMLAnchorElement.prototype, 'click').mockReturnValue()
    const text = readFileSync('test/fixtures/trace-0.1.0.json', 'utf8')
    const view = mount({ trace: importTrace(text) })
    view.click('Copy test')
    await eventually(() => view.texts('[role=status]')[0]).toContain('in your downloads as trace.test.js')
    expect(await download.mock.calls[0][0].text()).toContain(`journey.fromTrace(${text.trim()})`)
  })

  it('offers no test of a trace that has no client', () => {
    const [copy] = mount({ recorder: record().recorder }).all('.files button')
    expect([copy.textContent, copy.hidden]).toEqual(['Copy test', true])
  })

  it('says why a file cannot be opened, and keeps what it was showing', async () => {
    const { recorder } = record()
    const view = mount({ recorder })
    view.choose(new File([recorder.exportTrace().slice(0, 99)], 'half.json'))
    await eventually(() => view.texts('[role=alert]')[0]).toMatch(/^Could not open half\.json\. The trace is cut off/)
    expect(view.tab()).toBe('player idle')
  })

  it('takes that message away at the next command', async () => {
    const view = mount({ recorder: record().recorder })
    for (const command of ['×', 'player', 'Bookkeeping', 'Live']) {
      view.choose(new File(['{'], 'half.json'))
      await eventually(() => view.texts('[role=alert]')[0]).toMatch(/^Could not open/)
      view.click(command)
      expect(view.texts('[role=alert]'), command).toEqual([''])
    }
  })

  it('shows the file that was chosen last, though an earlier one is read later', async () => {
    const text = record().recorder.exportTrace()
    const view = mount()
    const { promise, resolve } = deferred()
    view.choose({ name: 'slow.json', size: text.length, arrayBuffer: () => promise })
    view.choose(new File([text], 'quick.json'))
    await eventually(() => view.texts('[role=status]')).toEqual(['Showing quick.json.'])
    resolve(new TextEncoder().encode(text).buffer)
    await new Promise((done) => setTimeout(done))
    expect(view.texts('[role=status]')).toEqual(['Showing quick.json.'])
  })

  it("shows a trace's text as text, and makes no link of it", async () => {
    const markup = '<img/src=x/onerror=alert(1)><a/href=javascript:x>'
    const { recorder, actor } = record()
    actor.send({ type: 'resume', resource: markup })
    const view = mount({ trace: importTrace(recorder.exportTrace().replace(/player|moving|resume/g, markup)) })
    await eventually(view.lit).toEqual([markup, 'audible'])
    expect(view.texts('dd').join()).toContain(`"resource": "${markup}"`)
    expect(view.all('img, a')).toEqual([])
  })
})
