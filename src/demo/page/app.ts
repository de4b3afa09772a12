import type { AccessEnabler, Authorization, ErrorInfo, Snapshot } from 'tve-enabler'
import { REQUESTOR_ID } from '../contract.ts'
import { CHANNELS, createGuide, type Channel } from './guide.ts'
import { explain, noticeFor } from './messages.ts'
import { pickerView } from './picker.ts'
import { startStream } from './server.ts'
import { button, createStage, element, panel, waiting, type View } from './ui.ts'

/** What the phone and the TV do differently. */
export interface Device {
  signIn(): void
  /** The view for a code, on a device that shows one. */
  codeView?(snapshot: Snapshot & { status: 'awaitingSecondScreen' }, cancel: HTMLElement): View
}

/** The broadcaster's app: it draws the client's snapshot, and calls its methods. Returns its root element. */
export function createApp(client: AccessEnabler, device: Device): HTMLElement {
  const providerName = element('span', { class: 'provider' })
  const account = button('', () => (isSignedIn() ? void client.logout() : device.signIn()))
  const brand = element('strong', { class: 'brand' }, 'Example TV')
  const notice = element('p', { class: 'notice', role: 'alert' })
  const content = element('div', { class: 'content' })
  const header = element('header', {}, element('div', { class: 'title' }, brand, providerName), account)
  const app = element('div', { class: 'app' }, header, notice, content)
  const show = createStage(content, app)
  const guide = createGuide(client, play, report)
  /** The player, or the wait for it. */
  let watching: View | undefined
  let shownCode: string | undefined

  const isSignedIn = (): boolean => client.getSnapshot().status === 'signedIn'
  const cancelLogin = (): void => client.setSelectedProvider(null)

  function report(error?: ErrorInfo): void {
    notice.textContent = explain(error)
  }

  function watch(view?: View): void {
    watching = view
    if (isSignedIn()) show(view ?? guide)
  }

  function play(channel: Channel): void {
    if (!isSignedIn()) device.signIn()
    void tuneIn(channel, client.getAuthorization(channel.resource))
  }

  /** At each launch and each return to the foreground, the client asks about a login that may have been finished. */
  async function wake(): Promise<void> {
    // A failure to start is in the snapshot.
    await client.setRequestor(REQUESTOR_ID).catch(() => {})
    if (watching || ['failed', 'signedOut'].includes(client.getSnapshot().status)) return
    const resumed = await client.resumeAuthorization().catch(report)
    const channel = CHANNELS.find(({ resource }) => resource === resumed?.resource)
    if (resumed && channel) await tuneIn(channel, resumed)
  }

  async function tuneIn(channel: Channel, authorization: Authorization | Promise<Authorization>): Promise<void> {
    const back = (): HTMLElement => button('Back to the guide', () => watch())
    const tuning = waiting(`Tuning in to ${channel.name}…`, back())
    report()
    watch(tuning)
    try {
      const { resource, mediaToken } = await authorization
      await startStream(resource, mediaToken)
      if (watching === tuning) watch(playerView(channel, back()))
    } catch (error) {
      if (watching !== tuning) return
      watch()
      report(error as ErrorInfo)
    }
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
          button('Try again', () => void wake(), { class: 'primary' }),
        )
      case 'signedOut':
        return guide
      case 'choosingProvider':
        return pickerView(snapshot.providers, client.setSelectedProvider)
      case 'awaitingSecondScreen':
        return device.codeView?.(snapshot, cancel) ?? waiting('Signing in…', cancel)
      case 'navigating':
      case 'signingIn':
        return waiting('Signing in…', cancel)
      case 'signedIn':
        return watching ?? guide
      case 'signingOut':
        return waiting('Signing out…')
    }
  }

  client.subscribe((snapshot) => {
    const { status } = snapshot
    if (status === 'signingOut') watching = undefined
    notice.textContent = noticeFor(snapshot)
    // A failing poll changes the snapshot but not the code, and must not move the remote's focus.
    const code = status === 'awaitingSecondScreen' ? snapshot.code : undefined
    if (!code || code !== shownCode) show(viewOf(snapshot))
    shownCode = code
    providerName.textContent = status === 'signedIn' ? `with ${snapshot.provider.displayName}` : ''
    account.textContent = status === 'signedIn' ? 'Sign out' : 'Sign in'
    account.className = status === 'signedIn' ? '' : 'primary'
    account.hidden = status !== 'signedIn' && status !== 'signedOut'
    if (status === 'signedIn') void guide.check()
    else guide.lock()
  })

  app.addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape') return
    const { status } = client.getSnapshot()
    if (status === 'signedIn') watch()
    else if (['choosingProvider', 'signingIn', 'navigating', 'awaitingSecondScreen'].includes(status)) cancelLogin()
  })

  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) void wake()
  })

  void wake()
  return app
}

function playerView({ resource, name, show }: Channel, back: HTMLElement): View {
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
