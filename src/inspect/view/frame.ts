import { createChartPane, type ChartPane } from './chart-pane.ts'
import { createDetails, type Details } from './details.ts'
import { button, element, write } from './dom.ts'
import type { Selection } from './lines.ts'
import { prefers } from './preferences.ts'
import { addStyle } from './style.ts'
import type { Summary } from './sentence/reason.ts'
import { createTabs, type Tabs } from './tabs.ts'
import { createTimeline, type Timeline } from './timeline.ts'
import { toggle } from './toggle.ts'

/** What the reader can ask for. */
export interface Commands {
  stepTo(position: number): void
  stepBy(count: number): void
  goLive(): void
  pin(run: number): void
  select(changes: Partial<Selection>): void
  open(file: File): void
  download(): void
  copyTest(): void
  dismiss(): void
  clear(): void
}

export interface Controls {
  position: number
  count: number
  dropped: number
  /** Absent when there is nothing live to follow. */
  isLive?: boolean
  canClear: boolean
  canCopyTest: boolean
  /** Whether a text below is the answer to a button, which the reader may close. */
  canDismiss: boolean
  notice: string
  problem: string
}

/** The view's element, with its buttons and panes. It holds no state of the reading. */
export interface Frame {
  host: HTMLElement
  tabs: Tabs
  chart: ChartPane
  timeline: Timeline
  details: Details
  showControls(controls: Controls): void
  showSummaries(summaries: readonly Summary[]): void
  revealActive(): void
}

export function createFrame(theme: string, commands: Commands): Frame {
  const tabs = createTabs(commands.pin)
  const chart = createChartPane(commands.pin)
  const timeline = createTimeline(commands.stepTo)
  const details = createDetails()

  const picker = element('input', { type: 'file', hidden: '' })
  picker.addEventListener('change', () => {
    const file = picker.files?.[0]
    if (file) commands.open(file)
    // Otherwise choosing the same file again, once mended, would do nothing.
    picker.value = ''
  })
  const filter = element('input', { type: 'search', placeholder: 'Filter', 'aria-label': 'Filter the timeline' })
  filter.addEventListener('input', () => commands.select({ filter: filter.value }))
  const all = toggle('bookkeeping', 'Bookkeeping', 'Show the bookkeeping, and each repeat', (showsAll) =>
    commands.select({ showsAll }),
  )
  const back = button('‹ Back', () => commands.stepBy(-1))
  const forward = button('Next ›', () => commands.stepBy(1))
  const live = button('Live', commands.goLive, { title: 'Keep to the newest entry and the machine that moves' })
  const clearing = button('Clear', commands.clear)
  const copying = button('Copy test', commands.copyTest, { title: 'Copy a test that does what this viewer did' })
  const closing = button('×', commands.dismiss, { 'aria-label': 'Close the message' })
  const counter = element('span', { class: 'position' })
  const notice = element('p', { class: 'notice', role: 'status' })
  const problem = element('p', { class: 'problem', role: 'alert' })
  const sentences = [createSentence(), createSentence()]
  const summaries = element('div', { class: 'summaries' }, ...sentences.map(({ node }) => node))
  // Where the chart and the timeline do not both fit, this swaps them.
  const swap = toggle('timeline', 'Timeline', 'Show the timeline in place of the chart', (isOn) => {
    section.classList.toggle('reading', isOn)
    revealActive()
  })

  const files = [copying, button('Export', commands.download), button('Import', () => picker.click()), clearing, picker]
  const log = element(
    'div',
    { class: 'log' },
    element('div', { class: 'toolbar' }, element('div', {}, back, forward, counter), element('div', {}, filter, all)),
    timeline.node,
    details.node,
  )
  const section = element(
    'section',
    { class: `inspector ${theme}`, 'aria-label': 'Statechart inspector' },
    element('header', {}, summaries, element('div', { class: 'files' }, ...files)),
    element('div', { class: 'machines' }, tabs.node, live, swap),
    element('div', { class: 'messages' }, element('div', {}, notice, problem), closing),
    element('div', { class: 'panes' }, chart.node, log),
  )
  section.classList.toggle('reading', prefers('timeline'))
  const host = document.createElement('tve-inspector')
  const root = host.attachShadow({ mode: 'open' })
  addStyle(root)
  root.append(section)

  function revealActive(): void {
    for (const part of [tabs, chart, timeline]) part.revealActive()
  }

  return {
    host,
    tabs,
    chart,
    timeline,
    details,
    revealActive,
    showControls({ position, count, dropped, isLive, canClear, canCopyTest, canDismiss, ...texts }) {
      // Unlike `disabled`, this leaves the focus on a button that has reached the end.
      back.setAttribute('aria-disabled', String(position <= 0))
      forward.setAttribute('aria-disabled', String(position === count - 1))
      live.setAttribute('aria-pressed', String(!!isLive))
      live.hidden = isLive === undefined
      clearing.hidden = !canClear
      copying.hidden = !canCopyTest
      closing.hidden = !canDismiss
      write(counter, `${position + 1} of ${count}${dropped ? ` (${dropped} dropped)` : ''}`)
      write(notice, texts.notice)
      write(problem, texts.problem)
    },
    showSummaries: (shown) => sentences.forEach(({ show }, index) => show(shown[index])),
  }
}

function createSentence(): { node: HTMLElement; show(summary?: Summary): void } {
  const [where, why] = [element('b'), element('span')]
  const node = element('p', {}, where, why)
  return {
    node,
    show(summary) {
      node.hidden = !summary
      node.className = summary ? `summary${summary.isTrouble ? ' trouble' : ''}` : ''
      write(where, summary?.where ?? '')
      write(why, summary?.why ?? '')
    },
  }
}
