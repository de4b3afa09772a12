import type { AccessEnabler, ConnectionOptions, Snapshot } from 'tve-enabler'
import { createPlayback } from 'tve-enabler/playback'
import { attachToPage, viewerMessage } from 'tve-enabler/ui'
import { REQUESTOR_ID } from '../contract.ts'
import { createGuide, type Channel } from './guide.ts'
import { pickerView } from './picker.ts'
import { playbackView } from './player.ts'
import { startStream } from './server.ts'
import { button, createStage, element, panel, waiting, type View } from './ui.ts'

/** What the phone and the TV do differently. */
export interface Device extends Pick<ConnectionOptions, 'http' | 'inspect'> {
  /** What the other device calls this one. */
  name: string
  applicationId: string
  signIn(): void
  /** The view for a code, on a device that shows one. */
  codeView?(snapshot: Snapshot & { status: 'awaitingSecondScreen' }, cancel: HTMLElement): View
}

/** The broadcaster's app: it draws the snapshots of the client and of its playback. Returns its root element. */
export function createApp(client: AccessEnabler, device: Device): HTMLElement {
  const { name: deviceName, applicationId, http, inspect } = device
  const playback = createPlayback(client, {
    onAuthorization: startStream,
    concurrency: { baseUrl: location.origin, applicationId, http, metadata: (channel) => ({ channel, deviceName }) },
    inspect,
  })
  const providerName = element('span', { class: 'provider' })
  const account = button('', () => (isSignedIn() ? void client.logout() : device.signIn()))
  const brand = element('strong', { class: 'brand' }, 'Example TV')
  const notice = element('p', { class: 'notice', role: 'alert' })
  const content = element('div', { class: 'content' })
  const header = element('header', {}, element('div', { class: 'title' }, brand, providerName), account)
  const app = element('div', { class: 'app' }, header, notice, content)
  const show = createStage(content, app)
  const guide = createGuide(client, play, (error) => (notice.textContent = viewerMessage(error) ?? ''))
  let shownStep: unknown

  const isSignedIn = (): boolean => client.getSnapshot().status === 'signedIn'
  const cancelLogin = (): void => client.setSelectedProvider(null)

  function play(channel: Channel): void {
    if (!isSignedIn()) device.signIn()
    playback.play(channel.resource)
  }

  function viewOf(snapshot: Snapshot): View {
    const cancel = button('Cancel', cancelLogin)
    switch (snapshot.status) {
      case 'idle':
      case 'initializing':
        return waiting('Starting…')
      case 'failed':
        return panel(
          'Example TV could not start',
          button('Try again', () => void client.setRequestor(REQUESTOR_ID), { class: 'primary' }),
        )
      case 'signedOut':
      case 'signedIn':
        return playbackView(playback) ?? guide
      case 'choosingProvider':
        return pickerView(snapshot.providers, client.setSelectedProvider)
      case 'awaitingSecondScreen':
        return device.codeView?.(snapshot, cancel) ?? waiting('Signing in…', cancel)
      case 'navigating':
      case 'signingIn':
        return waiting('Signing in…', cancel)
      case 'signingOut':
        return waiting('Signing out…')
    }
  }

  function draw(): void {
    const snapshot = client.getSnapshot()
    const { status } = snapshot
    const { status: stream, reason } = playback.getSnapshot()
    // A blocked play has a view that says so, and whoever signs out needs no telling.
    const isTold = stream === 'blocked' || reason === 'loggedOut' || (status !== 'signedIn' && status !== 'signedOut')
    notice.textContent = (isTold ? undefined : viewerMessage(playback.getSnapshot())) ?? viewerMessage(snapshot) ?? ''
    // Neither a failing poll nor a play may draw a login's step anew, and move the focus.
    const step = status === 'awaitingSecondScreen' ? snapshot.code : status === 'choosingProvider' && snapshot
    if (!step || step !== shownStep) show(viewOf(snapshot))
    shownStep = step
    providerName.textContent = status === 'signedIn' ? `with ${snapshot.provider.displayName}` : ''
    account.textContent = status === 'signedIn' ? 'Sign out' : 'Sign in'
    account.className = status === 'signedIn' ? '' : 'primary'
    account.hidden = status !== 'signedIn' && status !== 'signedOut'
  }

  app.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape') return
    const { status } = client.getSnapshot()
    if (status === 'signedIn' || status === 'signedOut') playback.stop()
    else if (['choosingProvider', 'signingIn', 'navigating', 'awaitingSecondScreen'].includes(status)) cancelLogin()
  })

  attachToPage(client, { requestorId: REQUESTOR_ID })
  client.subscribe(draw)
  playback.subscribe(draw)
  return app
}
