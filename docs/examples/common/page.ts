import type { Snapshot } from 'tve-enabler'
import type { Playback, PlaybackSnapshot } from 'tve-enabler/playback'
import { attachToPage, watchGuide } from 'tve-enabler/ui'
import type { createClient } from './client.ts'
import { canCancel, canSignIn, CHANNELS, headline, isLocked, notice, progress, REQUESTOR } from './view.ts'

export const find = <Found extends Element = HTMLElement>(selector: string) => document.querySelector<Found>(selector)!

/** `append` keeps a string as text, so a provider's name can never become markup. */
function element(tag: string, ...children: (string | Node)[]): HTMLElement {
  const created = document.createElement(tag)
  created.append(...children)
  return created
}

const button = (label: string, onclick: () => unknown) => Object.assign(element('button', label), { onclick })

/** Draws the page with the plain DOM, and starts the client. */
export function runPage(tv: ReturnType<typeof createClient>, playback: Playback): void {
  function* account(snapshot: Snapshot): Generator<HTMLElement> {
    if (snapshot.status === 'choosingProvider') {
      const choices = snapshot.providers.map(({ id, displayName }) =>
        button(displayName, () => tv.setSelectedProvider(id)),
      )
      yield element('ul', ...choices.map((choice) => element('li', choice)))
    }
    if (snapshot.status === 'awaitingSecondScreen') yield element('code', snapshot.code)
    if (snapshot.status === 'failed') yield button('Try again', () => tv.setRequestor(REQUESTOR))
    if (canSignIn(snapshot)) yield button('Sign in', () => tv.getAuthentication())
    if (canCancel(snapshot)) yield button('Cancel', () => tv.setSelectedProvider(null))
    if (snapshot.status === 'signedIn') yield button('Sign out', () => tv.logout())
  }

  function* player({ status, streams = [] }: PlaybackSnapshot): Generator<HTMLElement> {
    if (status === 'playing' || status === 'authorizing') yield button('Stop', playback.stop)
    if (status !== 'blocked') return
    for (const stream of streams) {
      yield button(`Stop ${stream.deviceName ?? 'the other device'} and watch here`, () => playback.takeOver([stream]))
    }
  }

  const tell = () => (find('[role=alert]').textContent = notice(tv.getSnapshot(), playback.getSnapshot()))

  attachToPage(tv, { requestorId: REQUESTOR })
  tv.subscribe((snapshot) => {
    // The lazy example has drawn a better guess already.
    if (snapshot.status === 'initializing' && find('main').dataset.status === 'signedIn') return
    find('main').dataset.status = snapshot.status
    find('[role=status]').textContent = headline(snapshot)
    find('#account').replaceChildren(...account(snapshot))
    tell()
  })
  playback.subscribe((snapshot) => {
    find('[role=log]').textContent = progress(snapshot)
    find('#player').replaceChildren(...player(snapshot))
    tell()
  })

  const tiles = CHANNELS.map((channel) => button(`Play ${channel}`, () => playback.play(channel)))
  find('nav').replaceChildren(...tiles)
  watchGuide(tv, CHANNELS, (entries) =>
    entries.forEach((entry, index) => (tiles[index]!.title = isLocked(entry) ? 'Locked' : '')),
  )
}
