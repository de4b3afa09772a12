import { systemClock } from '../../adapters/system-clock.ts'
import { buildPageLoad } from '../../machines/drop-in/page-load.ts'
import { createMethods } from './methods.ts'
import { createPage, type Page } from './page.ts'
import { models } from './preauthorize.ts'
import { reportToWatcher } from './return-watch.ts'
import { createSession, type Session } from './session.ts'
import { readSettings } from './settings.ts'
import type { AdobeAccessEnabler, CompatOptions } from './types.ts'

function announceLoad(page: Page): void {
  const { send } = page.start(buildPageLoad, {
    ports: {
      isParsed: () => document.readyState !== 'loading',
      hasCallback: () => page.defines('entitlementLoaded'),
      announce: () => page.call('entitlementLoaded'),
    },
  })
  page.listen('DOMContentLoaded', () => send({ type: 'document.parsed' }))
}

/** Sets properties of `owner`, and returns a function that removes those that nobody has replaced since. */
function define(owner: object, values: Record<string, unknown>): () => void {
  Object.assign(owner, values)
  return () => {
    for (const [name, value] of Object.entries(values)) {
      // A global that the page has declared with `var` cannot be deleted.
      if (Reflect.get(owner, name) === value && !Reflect.deleteProperty(owner, name))
        Reflect.set(owner, name, undefined)
    }
  }
}

/**
 * Stands in for Adobe's JavaScript SDK on this page: defines its globals, then calls the page's global
 * `entitlementLoaded()`. Returns a function that stops every client and removes the globals.
 *
 * @example
 * installAccessEnabler({ sdk: 4, environment: 'staging' })
 */
export function installAccessEnabler(options: CompatOptions = {}): () => void {
  if (typeof document === 'undefined') {
    throw new TypeError('installAccessEnabler needs a web page. Call it in the browser, or use createAccessEnabler.')
  }
  const page = createPage(options.clock ?? systemClock)
  // Pages construct one wherever they need one. With a client for each, they would hear of every change several times.
  const sessions = new Map<string | undefined, Session>()

  function methodsFor(statementInPage?: string): AdobeAccessEnabler {
    const settings = readSettings(options, statementInPage)
    const { softwareStatement } = settings.clientOptions
    const session = sessions.get(softwareStatement) ?? createSession(page, settings)
    sessions.set(softwareStatement, session)
    return createMethods(page, settings, session)
  }

  function AccessEnabler(this: AdobeAccessEnabler, softwareStatement: string): void {
    Object.assign(this, methodsFor(softwareStatement))
  }

  // Adobe's other libraries keep their own things under `Adobe`.
  const adobe: object = Reflect.get(window, 'Adobe') ?? {}
  Reflect.set(window, 'Adobe', adobe)
  const removals = [define(adobe, { AccessEnabler }), define(window, { AccessEnabler: { AccessEnabler, models } })]

  const { hasReadyMadeGlobals, sdkFault } = readSettings(options)
  if (hasReadyMadeGlobals) {
    const readyMade = methodsFor()
    removals.push(define(window, { ae: readyMade, accessEnabler: readyMade }))
  }
  // A page that needs those globals would fail before `setRequestor` could say why.
  if (sdkFault) console.error(`tve-enabler: ${sdkFault}`)

  // The copy of the page on which a popup or an iframe ends must not start up.
  if (!reportToWatcher()) announceLoad(page)

  return () => {
    page.close()
    sessions.forEach((session) => session.stop())
    removals.forEach((remove) => remove())
  }
}
