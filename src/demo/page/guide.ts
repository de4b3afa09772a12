import type { AccessEnabler, ErrorInfo } from 'tve-enabler'
import { watchGuide, type GuideEntry } from 'tve-enabler/ui'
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

function markOf({ access, error }: GuideEntry): IconName {
  if (access === 'unknown') return error ? 'unknown' : 'wait'
  return access === 'unlocked' ? 'play' : 'lock'
}

export function createGuide(
  client: AccessEnabler,
  play: (channel: Channel) => void,
  report: (error?: ErrorInfo) => void,
): View {
  const tiles = CHANNELS.map((channel) => {
    const mark = element('span', { class: 'mark' })
    const tile = button('', () => choose(tile, channel), { class: 'channel', 'data-channel': channel.resource })
    tile.append(element('b', {}, channel.name), element('small', {}, channel.show), mark)
    return { tile, mark, channel }
  })
  const refresh = button('Refresh', askAgain, { class: 'quiet' })
  let unwatch = watch(client.checkPreauthorizedResources)

  function choose(chosen: HTMLElement, channel: Channel): void {
    for (const { tile } of tiles) tile.toggleAttribute('data-first', tile === chosen)
    play(channel)
  }

  function draw(entries: readonly GuideEntry[]): void {
    for (const [index, { tile, mark, channel }] of tiles.entries()) {
      const name = markOf(entries[index]!)
      mark.replaceChildren(icon(name))
      tile.setAttribute('aria-label', `${channel.name}, ${LABELS[name]}`)
    }
    const isSignedOut = entries[0]?.access === 'signedOut'
    if (isSignedOut && refresh.matches(':focus')) tiles[0]?.tile.focus()
    refresh.hidden = isSignedOut
    const failed = entries.find((entry) => markOf(entry) === 'unknown')
    if (failed) report(failed.error)
  }

  function watch(checkPreauthorizedResources: AccessEnabler['checkPreauthorizedResources']): () => void {
    const resources = CHANNELS.map(({ resource }) => resource)
    return watchGuide({ subscribe: client.subscribe, checkPreauthorizedResources }, resources, draw)
  }

  function askAgain(): void {
    report()
    unwatch()
    unwatch = watch((resources) => client.checkPreauthorizedResources(resources, { cache: false }))
  }

  tiles[0]?.tile.toggleAttribute('data-first')
  const heading = element('div', { class: 'heading' }, element('h3', {}, 'Live now'), refresh)
  const grid = element('div', { class: 'channels' }, ...tiles.map(({ tile }) => tile))
  return { node: element('div', { class: 'view guide' }, heading, grid) }
}
