import { createAccessEnabler, fetchHttp } from 'tve-enabler'
import type { Recorder } from 'tve-enabler/inspect'
import { watchCountdown } from 'tve-enabler/ui'
import { encode } from 'uqr'
import { buildSvg } from '../../inspect/view/dom.ts'
import { PATHS, type Settings } from '../contract.ts'
import { createApp } from './app.ts'
import type { Phone } from './phone.ts'
import { listenToRemote } from './remote.ts'
import { connectionOf } from './server.ts'
import { button, element, find, focusWithin, type View } from './ui.ts'

/** The blank margin that the QR standard asks for, in modules. */
const QUIET_ZONE = 4

/** An app that logs in with a code, and leaves the choice of provider to the phone. */
export function mountTv(screen: HTMLElement, settings: Settings, recorder: Recorder, phone: Phone): void {
  const watched = { inspect: recorder.inspect, http: recorder.wrapHttp(fetchHttp()) }
  const client = createAccessEnabler({
    ...connectionOf('tv', settings),
    flow: 'second-screen',
    redirectUrl: location.origin + PATHS.activated,
    ...watched,
  })
  // Whoever puts the phone down again is back at the remote.
  const scan = (url: string): void => phone.scan(url, () => focusWithin(find('.content', screen)))
  screen.append(
    createApp(client, {
      name: 'TV',
      applicationId: settings.applicationId,
      ...watched,
      signIn: () => void client.getAuthentication({ skipPicker: true }),
      codeView: ({ code, expiresAt }, cancel) => codeView(code, expiresAt, scan, cancel),
    }),
  )
  listenToRemote(screen)
}

function codeView(code: string, expiresAt: number, onScan: (url: string) => void, cancel: HTMLElement): View {
  const url = `${location.origin}${PATHS.activate}?code=${encodeURIComponent(code)}`
  const link = element('a', { href: PATHS.activate, target: '_blank' }, location.host + PATHS.activate)
  const countdown = element('p', { role: 'timer' })
  const scan = button('Scan with the phone', () => onScan(url), { class: 'primary', 'data-first': '' })

  const stopCounting = watchCountdown(expiresAt, (seconds) => {
    countdown.textContent = `Expires in ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
  })
  const steps = element(
    'div',
    {},
    element('h3', {}, 'Sign in on your phone'),
    element('p', {}, 'Scan, or enter this code at ', link),
    element('output', { class: 'code', 'aria-label': 'Code' }, code),
    countdown,
  )
  return {
    node: element('div', { class: 'view pairing' }, steps, qrCode(url), element('footer', {}, scan, cancel)),
    dispose: stopCounting,
  }
}

function qrCode(url: string): SVGElement {
  const { size, data } = encode(url, { border: QUIET_ZONE })
  const d = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join('')
  return buildSvg({
    tag: 'svg',
    attributes: { class: 'qr', viewBox: `0 0 ${size} ${size}`, role: 'img', 'aria-label': `QR code for ${url}` },
    children: [{ tag: 'path', attributes: { d }, children: [] }],
  })
}
