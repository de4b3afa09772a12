import type { Recorder } from '../trace/recorder.ts'
import { EMPTY_TRACE, itemsOf, statusOf, type Trace } from '../trace/trace.ts'
import { copyTest, downloadTrace, readTrace } from './files.ts'
import { createFrame } from './frame.ts'
import { linesOf, type Line, type Selection } from './lines.ts'
import { lastMoved, runsAt } from './moment.ts'
import { prefers } from './preferences.ts'
import { summariesOf } from './sentence/summary.ts'

/** A trace that grows: a recorder, or your own link to one elsewhere. */
export type TraceSource = Pick<Recorder, 'getTrace' | 'subscribe'> & Partial<Pick<Recorder, 'clear' | 'now'>>

/** The options of {@link mountInspector}. With neither a recorder nor a trace, the view waits for an imported file. */
export interface InspectorOptions {
  /** The recorder to follow. */
  recorder?: Recorder
  /** What to follow, where that is not a recorder in this page. */
  source?: TraceSource
  /** A trace from {@link importTrace} to open with. One with a failed mark opens at that mark. */
  trace?: Trace
  /** What to call that trace. */
  name?: string
  /** Takes a file that the reader imports, in place of this view: for a page that lists and names its traces itself. */
  onImport?(file: { name: string; trace: Trace }): void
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
  /** The id of the item that was stepped to. Without it the view keeps to the newest. */
  pausedAt?: number
  /** The run whose tab was chosen. Without it the view follows the machine that moves. */
  pinnedRun?: number
  /** What came of the reader's last command. Their next one takes it away. */
  message?: { text: string; isProblem?: boolean }
}

/** How often the sentence at the top is brought up to date while nothing is recorded. */
const TICK_MS = 1000

const opening = (trace: Trace, name: string): ViewState => ({
  opened: { trace, name },
  pausedAt: trace.marks?.find(({ failed }) => failed)?.id,
})

/**
 * Shows charts and a timeline in a `<tve-inspector>` element that it appends to `parent`. The element is 640 pixels high
 * unless the page styles it. The view lives in a shadow root and makes no request.
 *
 * @example const { unmount } = mountInspector(document.querySelector('#debug'), { recorder })
 */
export function mountInspector(parent: Element, options: InspectorOptions = {}): Inspector {
  if (!parent?.append) throw new TypeError('mountInspector needs an element to mount in. Check that it exists by now.')
  const source: TraceSource | undefined = options.recorder ?? options.source
  let state: ViewState = options.trace ? opening(options.trace, options.name ?? 'an imported trace') : {}
  let selection: Selection = { showsAll: prefers('bookkeeping'), filter: '' }
  let lines: Line[] = []
  let position = -1
  let lastChosen: File | undefined
  let pendingDraw: number | undefined

  const shownTrace = (): Trace => state.opened?.trace ?? source?.getTrace() ?? EMPTY_TRACE

  function update(next: ViewState): void {
    state = next
    render()
  }

  const tell = (message?: ViewState['message']): void => update({ ...state, message })

  function stepTo(wanted: number): void {
    const line = lines[wanted]
    if (line) update({ opened: state.opened, pausedAt: line.item.id })
  }

  async function open(file: File): Promise<void> {
    const { name } = (lastChosen = file)
    const read = await readTrace(file).then(
      (trace) => ({ trace }),
      (error: unknown) => ({ cause: error instanceof Error ? error.message : String(error) }),
    )
    // A large file may be read after a small one that was chosen later.
    if (file !== lastChosen) return
    if ('cause' in read) return tell({ text: `Could not open ${name}. ${read.cause}`, isProblem: true })
    if (!options.onImport) return update(opening(read.trace, name))
    tell()
    options.onImport({ name, trace: read.trace })
  }

  const frame = createFrame(options.theme ?? 'auto', {
    stepTo,
    stepBy: (count) => stepTo(position + count),
    goLive: () => update({}),
    pin: (run) => update({ ...state, pinnedRun: run, message: undefined }),
    select(changes) {
      selection = { ...selection, ...changes }
      tell()
    },
    open: (file) => void open(file),
    download() {
      downloadTrace(shownTrace())
      tell()
    },
    copyTest: () => void copyTest(shownTrace()).then((text) => tell({ text })),
    dismiss: () => tell(),
    clear() {
      source?.clear?.()
      update({})
    },
  })

  /** The line that was stepped to, if the view is held at one. */
  const heldLine = (): Line | undefined => (state.pausedAt === undefined ? undefined : lines[position])

  function renderSummary(): void {
    const trace = shownTrace()
    const held = heldLine()
    const liveTime = state.opened ? undefined : source?.now?.()
    const now = held?.item.time ?? liveTime ?? itemsOf(trace).at(-1)?.time ?? 0
    frame.showSummaries(summariesOf(trace, held?.item.kind === 'mark' ? held.item.id : (held?.until ?? Infinity), now))
  }

  function render(): void {
    const { opened, pausedAt, pinnedRun, message } = state
    const trace = shownTrace()
    lines = linesOf(trace, selection)
    // The item stepped to may have been folded, hidden or dropped since. The next line is then the nearest.
    const found = lines.findIndex(({ until }) => until >= (pausedAt ?? Infinity))
    position = found < 0 ? lines.length - 1 : found

    const held = heldLine()
    const runs = runsAt(trace, held?.until ?? Infinity)
    const runOf = (number: number | undefined) => runs.find(({ step }) => step.run === number)
    const selected = runOf(pinnedRun ?? (held?.item.kind === 'step' ? held.item.run : undefined)) ?? lastMoved(runs)

    const title = opened && !options.onImport ? `Showing ${opened.name}.` : ''
    const standing = opened ? title : source ? '' : 'Import a trace to read it.'
    frame.showControls({
      position,
      count: lines.length,
      dropped: trace.dropped,
      isLive: source && !opened && pausedAt === undefined && pinnedRun === undefined,
      canClear: !!source?.clear && !opened,
      canCopyTest: trace.entries.some(statusOf),
      canDismiss: !!message,
      notice: message && !message.isProblem ? message.text : standing,
      problem: message?.isProblem ? message.text : '',
    })
    renderSummary()
    frame.tabs.show(runs, selected)
    frame.chart.show(selected, runOf(selected?.step.parent))
    frame.timeline.show(trace, lines, position)
    frame.details.show(trace, lines[position])
  }

  parent.append(frame.host)
  render()

  // A view that was mounted while hidden could not scroll, and one that shrinks loses its place.
  const resizes = new ResizeObserver(frame.revealActive)
  resizes.observe(frame.host)
  const ticker = source?.now && setInterval(renderSummary, TICK_MS)
  const unsubscribe = source?.subscribe(() => {
    pendingDraw ??= requestAnimationFrame(() => {
      pendingDraw = undefined
      render()
    })
  })

  return {
    unmount() {
      unsubscribe?.()
      resizes.disconnect()
      clearInterval(ticker)
      if (pendingDraw !== undefined) cancelAnimationFrame(pendingDraw)
      frame.host.remove()
    },
  }
}
