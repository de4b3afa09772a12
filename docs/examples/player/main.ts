import type { Snapshot } from 'tve-enabler'
import { createClient, start } from '../common/client.ts'
import { canCancel, headline } from '../common/view.ts'
import { createPlayer } from './player.ts'

function find<Found extends Element = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector)
  if (!found) throw new Error(`The page has no ${selector}.`)
  return found
}

function actionsFor(snapshot: Snapshot): [label: string, action: () => unknown][] {
  if (snapshot.status === 'failed') return [['Try again', launch]]
  if (snapshot.status === 'signedIn') return [['Sign out', () => tv.logout()]]
  if (!canCancel(snapshot)) return []
  const providers = snapshot.status === 'choosingProvider' ? snapshot.providers : []
  const choices = [...providers, { id: null, displayName: 'Cancel' }]
  return choices.map(({ id, displayName }) => [displayName, () => tv.setSelectedProvider(id)])
}

function draw(snapshot: Snapshot): void {
  find('[role=status]').textContent = headline(snapshot)
  find('code').textContent = snapshot.status === 'awaitingSecondScreen' ? snapshot.code : ''
  const buttons = actionsFor(snapshot).map(([textContent, onclick]) =>
    Object.assign(document.createElement('button'), { textContent, onclick }),
  )
  find('#account').replaceChildren(...buttons)
}

const tv = createClient(settings)
const player = createPlayer(tv, find<HTMLVideoElement>('video'), (text) => (find('[role=log]').textContent = text))
tv.subscribe(draw)

for (const button of document.querySelectorAll<HTMLElement>('[data-channel]')) {
  button.onclick = () => player.play(tv.getAuthorization(button.dataset.channel ?? ''))
}

function launch(): void {
  player.play(start(tv))
}
launch()
