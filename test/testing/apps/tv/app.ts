import { createPlayback } from 'tve-enabler/playback'
import { viewerMessage, watchGuide } from 'tve-enabler/ui'

const CHANNELS = ['news', 'movies', 'premium']

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children.filter(Boolean))
  return made
}
const button = (label, onOk) => element('button', { onOk }, label)
const notice = (about) => viewerMessage(about) && element('p', { className: 'notice' }, viewerMessage(about))

/** A TV app on the plain DOM, worked by OK and Back, with Concurrency Monitoring. Returns the function that ends it. */
export function startApp(root, tv, { clock, inspect, concurrency }) {
  const [screen, player] = [element('main'), element('section')]
  root.replaceChildren(screen, player)
  let guide = []

  const playback = createPlayback(tv, {
    clock,
    inspect,
    concurrency,
    onAuthorization({ resource, mediaToken }, { signal }) {
      const video = element('video', { title: resource, src: mediaToken })
      player.replaceChildren(video)
      signal.onabort = () => video.remove()
    },
  })
  const play = (channel) => playback.play(channel)

  function changeProvider() {
    tv.setSelectedProvider(null)
    tv.getAuthentication({ force: true })
  }

  function row({ resource, access }) {
    const padlock = (access === 'locked' || access === 'signedOut') && '🔒'
    const made = element(
      'li',
      {},
      button(`Play ${resource}`, () => play(resource)),
      padlock,
    )
    made.dataset.channel = resource
    return made
  }

  function home({ status, provider, error }, watching) {
    const signedIn = () => [
      `Watching with ${provider.displayName}`,
      button('Change provider', changeProvider),
      button('Sign out', tv.logout),
    ]
    return [
      ...(status === 'signedIn' ? signedIn() : [button('Sign in', () => tv.getAuthentication())]),
      element('ul', {}, ...guide.map(row)),
      watching.status === 'authorizing' && element('progress'),
      notice(error),
      notice(watching.error ?? watching.reason),
    ]
  }

  function partsOf(snapshot, watching) {
    switch (snapshot.status) {
      case 'failed':
        return ['We cannot start.', button('Try again', launch)]
      case 'choosingProvider':
        return [
          'Choose your provider',
          ...snapshot.providers.map(({ id, displayName }) => button(displayName, () => tv.setSelectedProvider(id))),
        ]
      case 'awaitingSecondScreen':
        return [`Enter ${snapshot.code} on your phone`]
      case 'signedIn':
      case 'signedOut':
        if (watching.status !== 'blocked') return home(snapshot, watching)
        return [notice(watching.reason), button('Watch here', () => playback.takeOver())]
      default:
        return [element('progress')]
    }
  }

  function draw() {
    screen.replaceChildren(...partsOf(tv.getSnapshot(), playback.getSnapshot()).filter(Boolean))
  }

  function back() {
    if (['choosingProvider', 'awaitingSecondScreen'].includes(tv.getSnapshot().status)) tv.setSelectedProvider(null)
    else playback.stop()
  }

  function onKey({ key, target }) {
    if (key === 'Enter') target.onOk?.()
    if (key === 'Escape') back()
  }

  function launch() {
    tv.setRequestor('EXAMPLE')
  }

  screen.addEventListener('keydown', onKey)
  tv.subscribe(draw)
  playback.subscribe(draw)
  watchGuide(tv, CHANNELS, (entries) => {
    guide = entries
    draw()
  })
  launch()
  return () => {
    playback.dispose()
    tv.stop()
    root.replaceChildren()
  }
}
