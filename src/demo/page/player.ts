import type { OtherStream, Playback } from 'tve-enabler/playback'
import { viewerMessage } from 'tve-enabler/ui'
import { CHANNELS, type Channel } from './guide.ts'
import { button, element, panel, waiting, type View } from './ui.ts'

const channelOf = (resource = ''): Channel =>
  CHANNELS.find((channel) => channel.resource === resource) ?? { resource, name: resource, show: '' }

/** The view for a play that waits, is blocked or is on. Otherwise the guide shows. */
export function playbackView(playback: Playback): View | undefined {
  const { status, resource, reason, streams = [] } = playback.getSnapshot()
  const back = button('Back to the guide', playback.stop)
  const offer = (stream: OtherStream): HTMLElement =>
    button(`Stop ${channelOf(stream.channel).name} on the ${stream.deviceName}`, () => playback.takeOver([stream]), {
      class: 'primary',
    })
  switch (status) {
    case 'authorizing':
      return waiting(`Tuning in to ${channelOf(resource).name}…`, back)
    case 'blocked':
      return panel(
        'Too many streams',
        element('p', { role: 'status' }, viewerMessage(reason) ?? ''),
        element('div', { class: 'choices' }, ...streams.map(offer), back),
      )
    case 'playing':
      return pictureView(channelOf(resource), back)
  }
}

function pictureView({ resource, name, show }: Channel, back: HTMLElement): View {
  const picture = element(
    'div',
    { class: 'picture', 'data-channel': resource },
    element('span', { class: 'live' }, 'Live'),
    element('h3', {}, `${name}: ${show}`),
  )
  const verdict = element('p', { role: 'status' }, 'The server verified the media token.')
  return {
    node: element('div', { class: 'view player' }, picture, element('div', { class: 'heading' }, verdict, back)),
  }
}
