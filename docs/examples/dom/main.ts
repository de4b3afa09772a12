import type { Snapshot } from 'tve-enabler'
import { createClient, launch, play, RESOURCES } from '../common/client.ts'
import { canCancel, canSignIn, headline } from '../common/view.ts'

const find = (selector: string) => document.querySelector<HTMLElement>(selector)!
const show = (line: string) => (find('[role=log]').textContent = line)

/** `append` keeps a string as text, so a provider's name can never become markup. */
function element(tag: string, ...children: (string | Node)[]): HTMLElement {
  const created = document.createElement(tag)
  created.append(...children)
  return created
}

const button = (label: string, onclick: () => unknown) => Object.assign(element('button', label), { onclick })

function* controls(snapshot: Snapshot): Generator<HTMLElement> {
  if (snapshot.status === 'choosingProvider') {
    const choices = snapshot.providers.map(({ id, displayName }) =>
      button(displayName, () => tv.setSelectedProvider(id)),
    )
    yield element('ul', ...choices.map((choice) => element('li', choice)))
  }
  if (snapshot.status === 'awaitingSecondScreen') yield element('code', snapshot.code)
  if (snapshot.status === 'failed') yield button('Try again', () => launch(tv, show))
  if (canSignIn(snapshot)) yield button('Sign in', () => tv.getAuthentication())
  if (canCancel(snapshot)) yield button('Cancel', () => tv.setSelectedProvider(null))
  if (snapshot.status === 'signedIn') yield button('Sign out', () => tv.logout())
}

async function onPlay(resource: string) {
  show('')
  show(await play(tv, resource))
}

find('#guide').append(...RESOURCES.map((resource) => button(`Play ${resource}`, () => onPlay(resource))))

const tv = createClient(settings)
tv.subscribe((snapshot) => {
  find('main').dataset.status = snapshot.status
  find('[role=status]').textContent = headline(snapshot)
  find('h2').textContent = snapshot.status === 'signedIn' ? 'Watch' : 'Sign in to watch'
  find('#account').replaceChildren(...controls(snapshot))
})
launch(tv, show)
