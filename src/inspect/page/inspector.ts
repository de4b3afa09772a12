// The page of `tve-enabler inspect`: the view, with a choice of the file and the devices that relay.
import { snippetFor } from '../relay/snippet.ts'
import type { DeviceInfo } from '../server/devices.ts'
import type { PageSetup } from '../server/serve.ts'
import { button, element, find, reveal, write } from '../view/dom.ts'
import { mountInspector, type Inspector, type InspectorOptions } from '../view/mount.ts'
import { durationOf } from '../view/wording.ts'
import { createDeviceSource, fetchJson, GONE_AFTER_MS, type DeviceSource } from './device-source.ts'

const POLL_MS = 300

const [nav, main, welcome, banner] = [find('nav'), find('main'), find('.welcome'), find('.banner')]
const choices = new Map<number, { node: HTMLElement; state: HTMLElement }>()
const files = new Map<string, HTMLElement>()
let inspector: Inspector | undefined
let watched: { id: number; source: DeviceSource } | undefined
let isChosen = false

function show(options: InspectorOptions, choice?: HTMLElement): void {
  inspector?.unmount()
  inspector = mountInspector(main, { ...options, onImport: addFile })
  isChosen = !!choice
  welcome.hidden = isChosen
  for (const node of nav.children) node.setAttribute('aria-pressed', String(node === choice))
}

function addChoice(name: string, open: (node: HTMLElement) => void): HTMLElement {
  const node = button(name, () => open(node), { 'aria-pressed': 'false' })
  nav.append(node)
  if (!isChosen) open(node)
  return node
}

/** Lists a file and shows it. One that is opened again, perhaps after a change, takes its earlier place. */
function addFile(file: NonNullable<PageSetup['file']>): void {
  files.get(file.name)?.remove()
  isChosen = false
  const node = addChoice(file.name, (chosen) => {
    watched = undefined
    show(file, chosen)
  })
  files.set(file.name, node)
  reveal(nav, node, 0)
}

function listDevices(devices: DeviceInfo[]): void {
  for (const [id, { node }] of choices) {
    if (devices.some((device) => device.id === id)) continue
    node.remove()
    choices.delete(id)
  }
  for (const { id, name, address, silentMs } of devices) {
    const choice = choices.get(id) ?? addDevice(id, name)
    write(choice.state, ` ${address} · ${silentMs < GONE_AFTER_MS ? 'live' : `silent for ${durationOf(silentMs)}`}`)
  }
}

function addDevice(id: number, name: string): { state: HTMLElement } {
  const node = addChoice(name, (chosen) => {
    watched = { id, source: createDeviceSource() }
    show({ source: watched.source }, chosen)
  })
  const choice = { node, state: node.appendChild(element('small')) }
  choices.set(id, choice)
  return choice
}

function begin({ relayUrl, key, file }: PageSetup): void {
  write(find('pre'), snippetFor(relayUrl, key).join('\n'))
  for (const { node } of choices.values()) node.remove()
  choices.clear()
  // A file that is being read owes nothing to the command.
  if (watched || !isChosen) show({})
  watched = undefined
  if (file) addFile(file)
}

async function poll(needsSetup: boolean): Promise<void> {
  let hasFailed = false
  try {
    // A command that was started again numbers its devices anew, and may have another key.
    if (needsSetup) begin(await fetchJson<PageSetup>('/setup'))
    const devices = await fetchJson<DeviceInfo[]>('/devices')
    listDevices(devices)
    const device = devices.find(({ id }) => id === watched?.id)
    if (device) await watched?.source.refresh(device)
  } catch {
    hasFailed = true
  }
  write(banner, hasFailed ? '"tve-enabler inspect" does not answer. What it sent stays here, and can be exported.' : '')
  setTimeout(() => void poll(hasFailed), hasFailed ? 10 * POLL_MS : POLL_MS)
}

void poll(true)
