import { systemClock } from '../../adapters/system-clock.ts'
import { createMethods } from './methods.ts'
import { createPage, type Page } from './page.ts'
import { models } from './preauthorize.ts'
import { reportToWatcher } from './return-watch.ts'
import { createSession, type Session } from './session.ts'
import type { AdobeAccessEnabler, AdobeGlobals, CompatOptions } from './types.ts'

const LOOKUP_INTERVAL_MS = 50
const LOOKUPS = 200

/** Pages define `entitlementLoaded` in a later script, in this script's `onload`, or in a bundle that is still loading. */
function announceLoad(page: Page): void {
  const lookUp = (left: number): void => {
    if (page.defines('entitlementLoaded')) page.call('entitlementLoaded')
    else if (left) page.after(LOOKUP_INTERVAL_MS, () => lookUp(left - 1))
  }
  const start = (): void => void page.after(0, () => lookUp(LOOKUPS))
  if (document.readyState === 'loading') page.listen('DOMContentLoaded', start)
  else start()
}

/**
 * Stands in for Adobe's JavaScript SDK 4 on this page: defines `Adobe.AccessEnabler`, then calls the page's global
 * `entitlementLoaded()`. Returns a function that stops every client and removes the globals.
 *
 * @example
 * installAccessEnabler({ environment: 'staging' })
 */
export function installAccessEnabler(options: CompatOptions = {}): () => void {
  if (typeof document === 'undefined') {
    throw new TypeError('installAccessEnabler needs a web page. Call it in the browser, or use createAccessEnabler.')
  }
  const page = createPage(options.clock ?? systemClock)
  // Pages construct one wherever they need one. With a client for each, they would hear of every change several times.
  const sessions = new Map<string, Session>()

  function AccessEnabler(this: AdobeAccessEnabler, softwareStatement: string): void {
    const session = sessions.get(softwareStatement) ?? createSession(page, softwareStatement, options)
    sessions.set(softwareStatement, session)
    Object.assign(this, createMethods(page, session))
  }

  const globals = window as unknown as { [Name in keyof AdobeGlobals]?: object }
  // Adobe's other libraries keep their own things under `Adobe`.
  const adobe: { AccessEnabler?: unknown } = Object.assign((globals.Adobe ??= {}), { AccessEnabler })
  globals.AccessEnabler = { AccessEnabler, models }

  // The copy of the page on which a popup or an iframe ends must not start up.
  if (!reportToWatcher()) announceLoad(page)

  return () => {
    page.close()
    sessions.forEach((session) => session.stop())
    if (adobe.AccessEnabler !== AccessEnabler) return
    delete adobe.AccessEnabler
    delete globals.AccessEnabler
  }
}
