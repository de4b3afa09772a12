import type { AccessEnabler, ErrorInfo, Preauthorization } from 'tve-enabler'
import { button, element, icon, type IconName, type View } from './ui.ts'

export interface Channel {
  resource: string
  name: string
  show: string
}

/** The sandbox's basic account lacks `sports` and `premium`. */
export const CHANNELS: Channel[] = [
  { resource: 'news', name: 'News', show: 'World Report' },
  { resource: 'sports', name: 'Sports', show: 'Cup Final' },
  { resource: 'nature', name: 'Nature', show: 'Reef Life' },
  { resource: 'premium', name: 'Premium', show: 'Last Orbit' },
  { resource: 'kids', name: 'Kids', show: 'Robot Garden' },
  { resource: 'comedy', name: 'Comedy', show: 'Open Mic' },
]

const LABELS: Record<IconName, string> = { lock: 'locked', play: 'unlocked', wait: 'checking', unknown: 'not checked' }

export interface Guide extends View {
  /** Asks which channels the viewer's package holds, and draws the padlocks. */
  check(options?: { cache: boolean }): Promise<void>
  lock(): void
}

/** A padlock says that the provider refused. An outage says nothing about the package. */
function markOf(answer: Preauthorization | undefined): IconName {
  if (answer?.authorized) return 'play'
  return answer?.error?.code.includes('denied') ? 'lock' : 'unknown'
}

export function createGuide(
  client: AccessEnabler,
  play: (channel: Channel) => void,
  report: (error?: ErrorInfo) => void,
): Guide {
  const tiles = CHANNELS.map((channel) => {
    const mark = element('span', { class: 'mark' })
    const tile = button('', () => choose(tile, channel), { class: 'channel', 'data-channel': channel.resource })
    tile.append(element('b', {}, channel.name), element('small', {}, channel.show), mark)
    return { tile, mark, channel }
  })
  const refresh = button('Refresh', () => (report(), void check({ cache: false })), { class: 'quiet' })
  let latestCheck = 0

  function choose(chosen: HTMLElement, channel: Channel): void {
    for (const { tile } of tiles) tile.toggleAttribute('data-first', tile === chosen)
    play(channel)
  }

  function draw(markAt: (index: number) => IconName): void {
    tiles.forEach(({ tile, mark, channel }, index) => {
      mark.replaceChildren(icon(markAt(index)))
      tile.setAttribute('aria-label', `${channel.name}, ${LABELS[markAt(index)]}`)
    })
  }

  async function check(options?: { cache: boolean }): Promise<void> {
    const thisCheck = ++latestCheck
    const resources = CHANNELS.map(({ resource }) => resource)
    refresh.hidden = false
    draw(() => 'wait')
    const answers = await client
      .checkPreauthorizedResources(resources, options)
      .catch((error: ErrorInfo) => resources.map((resource) => ({ resource, authorized: false, error })))
    if (thisCheck !== latestCheck) return
    draw((index) => markOf(answers[index]))
    const failed = answers.find((answer) => markOf(answer) === 'unknown')
    if (failed) report(failed.error)
  }

  function lock(): void {
    latestCheck++
    if (refresh.matches(':focus')) tiles[0]?.tile.focus()
    refresh.hidden = true
    draw(() => 'lock')
  }

  tiles[0]?.tile.toggleAttribute('data-first')
  lock()
  const heading = element('div', { class: 'heading' }, element('h3', {}, 'Live now'), refresh)
  const grid = element('div', { class: 'channels' }, ...tiles.map(({ tile }) => tile))
  return { node: element('div', { class: 'view guide' }, heading, grid), check, lock }
}
