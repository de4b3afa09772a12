import { BAD_CALLS, FOREIGN_URLS } from '../../support/bad-calls.ts'
import { createApp, launchApp } from '../world/app.ts'

export const MISUSES = [...BAD_CALLS, ...FOREIGN_URLS.map((url) => ['handleExternalURL', url])]

const calling =
  (method) =>
  (app, ...args) =>
    void app.call(method, ...args)

/** What an app does. Each gets the app and the step's other arguments, and `this` is the world. */
export const CALLS = {
  setRequestor: (app, id) => void app.call('setRequestor', id ?? app.requestor ?? app.home),
  checkAuthentication: calling('checkAuthentication'),
  getAuthentication: calling('getAuthentication'),
  setSelectedProvider: calling('setSelectedProvider'),
  cancel: (app) => void app.call('setSelectedProvider', null),
  handleExternalURL: (app, url) => void app.call('handleExternalURL', url ?? app.returnUrl ?? 'adobepass://ios.app'),
  getAuthorization: calling('getAuthorization'),
  checkAuthorization: calling('checkAuthorization'),
  /** A watch page that the viewer may leave. Each has a title of its own. */
  openTitle(app, method = 'getAuthorization') {
    const page = new AbortController()
    app.titles.push({ page, call: app.call(method, `title ${++this.titlesOpened}`, { signal: page.signal }) })
  },
  leaveTitle(app) {
    const { page, call } = app.titles.pop() ?? {}
    if (call?.state === 'pending') this.emit('aborted', { client: app, call })
    page?.abort()
  },
  resumeAuthorization: calling('resumeAuthorization'),
  /** One of the bad calls or foreign URLs, by its number. It is kept from the rules about calls that count. */
  async misuse(app, which) {
    const [method, ...values] = MISUSES[which % MISUSES.length]
    const isRefused = method !== 'handleExternalURL'
    if (!app.isRunning) return
    this.emit('misused', { client: app })
    app.isUnheard = isRefused
    Promise.resolve(app.api[method](...values)).then(
      (value) => this.demand(!value, `A bad call of ${method} succeeded.`, app),
      ({ code }) => this.demand(code === 'invalid_argument', `A bad call of ${method} failed with ${code}.`, app),
    )
    await this.time.advance(0)
    app.isUnheard = false
  },
  /** A guide of this many channels. One of them is listed twice, and one is outside the package. */
  preauthorize(app, size, options) {
    const channels = ['news', 'premium', 'news', ...Array.from({ length: size }, (_, at) => `channel ${at}`)]
    app.call('checkPreauthorizedResources', channels.slice(0, size), options)
  },
  getMetadata: (app, key) => void app.call('getMetadata', key, 'news'),
  getSelectedProvider: calling('getSelectedProvider'),
  refreshProfile: calling('refreshProfile'),
  logout: calling('logout'),

  stop: (app) => app.stop(),
  restart(app) {
    app.stop()
    launchApp(this, app.index)
  },
  /** A restart that has not yet called `setRequestor`. */
  recreate(app) {
    app.stop()
    createApp(this, app.index)
  },
  /** Ends the app's process wherever it is, and launches its apps again. */
  crash({ process }) {
    process.kill()
    const victims = this.apps.filter((app) => app.process === process)
    for (const app of victims) app.stop()
    for (const app of victims) launchApp(this, app.index)
  },
}
