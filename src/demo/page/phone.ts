import { createAccessEnabler, fetchHttp } from 'tve-enabler'
import type { Recorder } from 'tve-enabler/inspect'
import { PATHS, type Settings } from '../contract.ts'
import { activationPage } from './activation.ts'
import { createApp } from './app.ts'
import { connectionOf } from './server.ts'
import { createSheet, webView } from './sheet.ts'
import { element } from './ui.ts'

export interface Phone {
  /** Opens the activation page in the phone's browser, as scanning a TV's QR code does. */
  scan(url: string, onClose: () => void): void
}

/** An app that logs in by redirect, in a browser sheet. */
export function mountPhone(screen: HTMLElement, settings: Settings, recorder: Recorder): Phone {
  const watched = { inspect: recorder.inspect, http: recorder.wrapHttp(fetchHttp()) }
  const redirectUrl = location.origin + PATHS.returned
  const sheet = createSheet(() => app)
  const unseen = element('div', { hidden: '' })
  let isLoginOpen = false

  const client = createAccessEnabler({
    ...connectionOf('phone', settings),
    ...watched,
    redirectUrl,
    delegate: {
      navigateToUrl(url, { purpose }) {
        // The provider's logout page asks nothing of the viewer.
        if (purpose === 'logout') return unseen.replaceChildren(webView(url, handOver))
        if (!isLoginOpen) sheet.open(url, element('div'), () => client.setSelectedProvider(null))
        isLoginOpen = true
        sheet.visit(url, handOver)
      },
    },
  })

  function handOver(url: string): void {
    if (url.startsWith(redirectUrl)) void client.handleExternalURL(url)
  }

  const app = createApp(client, {
    name: 'Phone',
    applicationId: settings.applicationId,
    ...watched,
    signIn: () => void client.getAuthentication(),
  })
  screen.append(app, sheet.node, unseen)

  client.subscribe(({ status }) => {
    if (status !== 'signingOut') unseen.replaceChildren()
    if (status === 'navigating' || !isLoginOpen) return
    isLoginOpen = false
    sheet.close()
  })

  return {
    scan(url, onClose) {
      // The phone has one browser, so a login of its own app has to give way.
      if (isLoginOpen) client.setSelectedProvider(null)
      const page = activationPage({ ...connectionOf('browser', settings), ...watched }, url, sheet.visit)
      sheet.open(url, page.node, () => {
        page.dispose()
        onClose()
      })
    },
  }
}
