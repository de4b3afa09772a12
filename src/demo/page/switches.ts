import { FAULT_NAMES, type FaultName, type Faults } from '../contract.ts'
import { loadSettings, reportProblem, setFaults } from './server.ts'
import { button, element } from './ui.ts'

const TEXTS: Record<FaultName, [label: string, effect: string]> = {
  offline: ['Offline', 'Nothing is answered'],
  slow: ['Slow', 'Answers take 2 s'],
  throttled: ['Throttled', 'Answers are HTTP 429'],
  expired: ['Expired', 'Sign-ins and codes end'],
  denied: ['Denied', 'Channels are refused'],
  lagging: ['Lagging', 'Logins do not show yet'],
  limited: ['Limited', 'One stream at a time'],
}

export function mountSwitches(parent: Element, initial: Faults): void {
  let confirmed = initial
  let lastChange = Promise.resolve()
  let changesUnderWay = 0

  const switches = FAULT_NAMES.map((name) => {
    const [label, effect] = TEXTS[name]
    const input = element('input', { type: 'checkbox', role: 'switch' })
    input.addEventListener('change', () => {
      const changes = { [name]: input.checked }
      sync(() => setFaults(changes))
    })
    return { name, input, row: element('label', {}, input, element('b', {}, label), ' ', element('span', {}, effect)) }
  })

  function draw(): void {
    for (const { name, input } of switches) input.checked = confirmed[name]
  }

  /** Changes go out one at a time, so that they arrive in order. The switches end up showing what the server holds. */
  function sync(request: () => Promise<Faults>): void {
    list.setAttribute('aria-busy', String(++changesUnderWay > 0))
    lastChange = lastChange
      .then(async () => void (confirmed = await request()))
      .then(() => reportProblem(), reportProblem)
      .finally(() => {
        list.setAttribute('aria-busy', String(--changesUnderWay > 0))
        if (!changesUnderWay) draw()
      })
  }

  const list = element('div', { class: 'switches', 'aria-busy': 'false' }, ...switches.map(({ row }) => row))
  const relaunch = button('Relaunch the apps', () => location.reload(), { class: 'relaunch' })
  parent.append(list, relaunch)
  draw()
  // Another tab may have moved a switch.
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) sync(async () => (await loadSettings()).faults)
  })
}
