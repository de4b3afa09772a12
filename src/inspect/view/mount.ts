import type { Recorder } from '../trace/recorder.ts'
import { TRACE_FORMAT, TRACE_VERSION, type Trace, type TraceEntry } from '../trace/trace.ts'
import { createChartPane } from './chart-pane.ts'
import { detailsOf } from './details.ts'
import { button, element } from './dom.ts'
import { downloadTrace, readTrace } from './files.ts'
import { lastMoved, runsAt } from './moment.ts'
import { addStyle } from './style.ts'
import { createTabs } from './tabs.ts'
import { createTimeline } from './timeline.ts'

/** The options of {@link mountInspector}. With neither a recorder nor a trace, the view waits for an imported file. */
export interface InspectorOptions {
  /** The recorder to follow. */
  recorder?: Recorder
  /** A trace from {@link importTrace} to open with. */
  trace?: Trace
  /** Default: `'auto'`, the system's. */
  theme?: 'auto' | 'light' | 'dark'
}

/** A mounted view. */
export interface Inspector {
  /** Removes the view. The recorder goes on. */
  unmount(): void
}

interface ViewState {
  /** Shown instead of the recording. */
  opened?: { trace: Trace; name: string }
  /** The id of the entry that was stepped to. Without it the view keeps to the newest. */
  pausedAt?: number
  /** The run whose tab was chosen. Without it the view follows the machine that moves. */
  pinnedRun?: number
  problem?: string
}

/**
 * Shows charts and a timeline in a `<tve-inspector>` element that it appends to `parent`. The element is 640 pixels high
 * unless the page styles it. The view lives in a shadow root and makes no request.
 *
 * @example const { unmount } = mountInspector(document.querySelector('#debug')!, { recorder })
 */
export function mountInspector(parent: Element, options: InspectorOptions = {}): Inspector {
  if (!parent?.append) throw new TypeError('mountInspector needs an element to mount in. Check that it exists by now.')
  const { recorder, theme = 'auto' } = options
  const nothing: Trace = {
    format: TRACE_FORMAT,
    version: TRACE_VERSION,
    charts: [],
    dropped: 0,
    earlier: [],
    entries: [],
  }
  let state: ViewState = { opened: options.trace && { trace: options.trace, name: 'an imported trace' } }
  let detailed: TraceEntry | undefined
  let frame: number | undefined

  const shownTrace = (): Trace => state.opened?.trace ?? recorder?.getTrace() ?? nothing

  function shownPosition(): number {
    const { entries } = shownTrace()
    const { pausedAt = Infinity } = state
    // The entry stepped to may have left the buffer since. The oldest is then the nearest.
    const position = entries.findIndex(({ id }) => id >= pausedAt)
    return position < 0 ? entries.length - 1 : position
  }

  function update(next: ViewState): void {
    state = next
    render()
  }

  function stepTo(position: number): void {
    const entry = shownTrace().entries[position]
    if (entry) update({ opened: state.opened, pausedAt: entry.id })
  }

  async function open(file: File | undefined): Promise<void> {
    if (!file) return
    try {
      update({ opened: { trace: await readTrace(file), name: file.name } })
    } catch (error) {
      update({ ...state, problem: `Could not open ${file.name}. ${(error as Error).message}` })
    }
  }

  function clear(): void {
    recorder?.clear()
    update({})
  }

  const picker = element('input', { type: 'file', hidden: '' })
  picker.addEventListener('change', () => {
    void open(picker.files?.[0])
    // Otherwise choosing the same file again, once mended, would do nothing.
    picker.value = ''
  })
  const back = button('‹ Back', () => stepTo(shownPosition() - 1))
  const forward = button('Next ›', () => stepTo(shownPosition() + 1))
  const live = button('Live', () => update({}), { title: 'Keep to the newest entry and the machine that moves' })
  const clearing = button('Clear', clear)
  const counter = element('span', { class: 'position' })
  const notice = element('p', { class: 'notice', role: 'status' })
  const problem = element('p', { class: 'problem', role: 'alert' })
  const details = element('dl', { class: 'details', 'aria-label': 'Selected entry', tabindex: '0' })
  const tabs = createTabs((run) => update({ ...state, pinnedRun: run }))
  const chart = createChartPane()
  const timeline = createTimeline(stepTo)

  function renderControls({ entries, dropped }: Trace, position: number): void {
    const { opened, pausedAt, pinnedRun } = state
    // Unlike `disabled`, this leaves the focus on a button that has reached the end.
    back.setAttribute('aria-disabled', String(position <= 0))
    forward.setAttribute('aria-disabled', String(position === entries.length - 1))
    live.setAttribute('aria-pressed', String(!opened && pausedAt === undefined && pinnedRun === undefined))
    live.hidden = !recorder
    clearing.hidden = !recorder || !!opened
    counter.textContent = `${position + 1} of ${entries.length}${dropped ? ` (${dropped} dropped)` : ''}`
    announce(notice, opened ? `Showing ${opened.name}.` : recorder ? '' : 'Import a trace to read it.')
    announce(problem, state.problem ?? '')
  }

  function render(): void {
    const trace = shownTrace()
    const position = shownPosition()
    const entry = trace.entries[position]
    const runs = runsAt(trace, entry?.id ?? Infinity)
    const steppedRun = state.pausedAt !== undefined && entry?.kind === 'step' ? entry.run : undefined
    const selected = runs.find(({ step }) => step.run === (state.pinnedRun ?? steppedRun)) ?? lastMoved(runs)
    renderControls(trace, position)
    tabs.show(runs, selected)
    chart.show(selected)
    timeline.show(trace, position)
    if (entry !== detailed) details.replaceChildren(...(entry ? detailsOf(trace, entry) : []))
    detailed = entry
  }

  const files = [button('Export', () => downloadTrace(shownTrace())), button('Import', () => picker.click())]
  const host = document.createElement('tve-inspector')
  const root = host.attachShadow({ mode: 'open' })
  addStyle(root)
  root.append(
    element(
      'section',
      { class: `inspector ${theme}`, 'aria-label': 'Statechart inspector' },
      element(
        'div',
        { class: 'toolbar' },
        element('div', {}, back, forward, live, counter),
        element('div', {}, chart.fit, ...files, clearing, picker),
      ),
      tabs.node,
      notice,
      problem,
      element('div', { class: 'panes' }, chart.node, timeline.node, details),
    ),
  )
  parent.append(host)
  render()

  // A view that was mounted while hidden could not scroll, and one that shrinks loses its place.
  const resizes = new ResizeObserver(() => {
    for (const part of [tabs, chart, timeline]) part.revealActive()
  })
  resizes.observe(host)

  const unsubscribe = recorder?.subscribe(() => {
    frame ??= requestAnimationFrame(() => {
      frame = undefined
      render()
    })
  })

  return {
    unmount() {
      unsubscribe?.()
      resizes.disconnect()
      if (frame !== undefined) cancelAnimationFrame(frame)
      host.remove()
    },
  }
}

/** A screen reader reads a live region out again on each write, even of the same text. */
function announce(region: HTMLElement, text: string): void {
  if (region.textContent !== text) region.textContent = text
}
