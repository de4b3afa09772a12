import { mountInspector, type Inspector, type Recorder } from 'tve-enabler/inspect'
import { button, element, find } from './ui.ts'

export interface Watched {
  name: string
  screen: HTMLElement
  recorder: Recorder
}

/** Shows the inspector of one device at a time: the one that was last used, or chosen here. */
export function mountCharts(parent: Element, devices: Watched[]): void {
  const buttons = devices.map((device) => button(device.name, () => show(device)))
  let shown: { device: Watched; inspector: Inspector } | undefined

  function show(device: Watched): void {
    if (device === shown?.device) return
    shown?.inspector.unmount()
    shown = { device, inspector: mountInspector(parent, { recorder: device.recorder }) }
    buttons.forEach((choice, index) => choice.setAttribute('aria-pressed', String(devices[index] === device)))
  }

  for (const device of devices) {
    for (const type of ['pointerdown', 'focusin']) device.screen.addEventListener(type, () => show(device))
    // On a narrow page, the device that was pressed may be mostly out of sight.
    device.screen.addEventListener('click', () => device.screen.scrollIntoView({ block: 'nearest' }), { capture: true })
  }
  const choices = element('div', { class: 'segments', role: 'group', 'aria-label': 'Device to watch' }, ...buttons)
  find('.heading', parent).append(choices)
  if (devices[0]) show(devices[0])
}
