import { button, element, indexAfterKey, reveal } from './dom.ts'
import { whereIs, type RunAtMoment } from './moment.ts'

/** A burst of calls can run hundreds of copies of one machine. The timeline still leads to each. */
const MAX_TABS = 12

export interface Tabs {
  node: HTMLElement
  show(runs: RunAtMoment[], selected: RunAtMoment | undefined): void
  revealActive(): void
}

/** One tab for each running machine, with the state that it is in. One that has ended has a tab only while it is shown. */
export function createTabs(onSelect: (run: number) => void): Tabs {
  const node = element('div', { class: 'tabs', role: 'tablist', 'aria-label': 'Machines' })
  let listed: RunAtMoment[] = []
  let selectedRun: number | undefined

  node.addEventListener('keydown', (event) => {
    const tabs = [...node.querySelectorAll('button')]
    const next = indexAfterKey(
      event.key,
      tabs.findIndex((tab) => tab === event.target),
      tabs.length,
    )
    if (next === undefined) return
    event.preventDefault()
    tabs[next]?.focus()
    tabs[next]?.click()
  })

  function choose(index: number): void {
    const run = listed[index]
    if (run) onSelect(run.step.run)
  }

  const revealActive = (): void => reveal(node, node.querySelector('[aria-selected=true]'), 8)

  function show(runs: RunAtMoment[], selected: RunAtMoment | undefined): void {
    listed = runs
      .filter((run) => run.step.status === 'active' || run === selected)
      .filter((run, index) => index < MAX_TABS || run === selected)
    // Tabs are reused by position, so that the one with the focus survives a redraw.
    while (node.children.length > listed.length) node.lastElementChild?.remove()
    listed.forEach((run, index) => {
      const tab = node.children[index] ?? node.appendChild(button('', () => choose(index), { role: 'tab' }))
      tab.setAttribute('aria-selected', String(run === selected))
      tab.setAttribute('tabindex', run === selected ? '0' : '-1')
      tab.className = run.step.status === 'active' ? '' : 'ended'
      const state = whereIs(run.chart, run.step)
      const name = run.isOnGateway ? `gateway: ${run.chart.id}` : run.chart.id
      if (tab.textContent === `${name} ${state}`) return
      tab.replaceChildren(element('b', {}, name), ' ', element('span', {}, state))
    })
    if (selected && selected.step.run !== selectedRun) revealActive()
    selectedRun = selected?.step.run
  }

  return { node, show, revealActive }
}
