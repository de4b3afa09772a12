import { FAULT_NAMES, type FaultName, type Faults } from '../contract.ts'
import { loadSettings, reportProblem, setFaults } from './server.ts'
import { element } from './ui.ts'

const TEXTS: Record<FaultName, [label: string, effect: string]> = {
  offline: ['Offline', 'No request gets an answer'],
  slow: ['Slow', 'Each answer takes two seconds'],
  throttled: ['Throttled', 'Each request gets HTTP 429'],
  expired: ['Expired', 'Sign-ins and codes run out at once'],
  denied: ['Denied', 'The provider refuses each channel'],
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
  parent.append(list)
  draw()
  // Another tab may have moved a switch.
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) sync(async () => (await loadSettings()).faults)
  })
}
