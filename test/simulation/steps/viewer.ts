import { DeadEnd } from '../../../src/sandbox/viewer.ts'
import { MINUTE, SECOND } from '../history.ts'
import { openPhone } from '../world/phone.ts'
import { PATIENCE_MS, runUntil } from './time.ts'

/** A viewer may use a page or a code that has died, and then gets no further. */
function logIn(world, act) {
  try {
    const result = act(world.sandbox)
    world.emit('viewerLoggedIn')
    return result
  } catch (error) {
    if (!(error instanceof DeadEnd)) throw error
  }
}

export const waitsForViewer = ({ status }) =>
  ['choosingProvider', 'navigating', 'awaitingSecondScreen'].includes(status)

const whileChecking = (world) => runUntil(world, () => world.phone?.snapshot.status !== 'checking', 2 * SECOND)

/** Does what the app's screen asks for, if it asks for anything. */
function answerScreen(world, app, providerId) {
  const { status } = app.snapshot
  if (status === 'choosingProvider') return void app.call('setSelectedProvider', providerId)
  if (!['navigating', 'awaitingSecondScreen', 'signingOut'].includes(status)) return
  if (status === 'awaitingSecondScreen') return VIEWER.activate.call(world, app, providerId)
  if (status === 'signingOut' && app.page?.purpose !== 'logout') return
  VIEWER.finishPage.call(world, app)
  app.call('handleExternalURL', app.returnUrl ?? 'adobepass://ios.app')
}

/** How long the viewer waits for a screen. Each try of a logout that hangs takes its whole time-out. */
export const patienceOf = (world) => (world.brokenLogout?.hang ? PATIENCE_MS : MINUTE)

/** Answers each new screen until the call has settled, or nothing asks for the viewer. */
export async function seeThrough(world, app, call, providerId) {
  let answered
  const asks = () => app.snapshot !== answered && waitsForViewer(app.snapshot)
  const isOver = () => call.state !== 'pending'
  for (let screens = 0; screens < 5; screens++) {
    await runUntil(world, () => isOver() || asks(), patienceOf(world))
    if (isOver() || !asks()) return
    answered = app.snapshot
    answerScreen(world, app, providerId)
  }
}

/** What the viewer does. Each gets the app and the step's other arguments, and `this` is the world. */
export const VIEWER = {
  /** A whole login, from the call to its end. */
  signIn(app, providerId = 'cablevue', options) {
    const call = app.call('getAuthentication', options)
    if (!app.setup.apple && !options?.skipPicker) app.call('setSelectedProvider', providerId)
    return seeThrough(this, app, call, providerId)
  },
  /** A login as far as the provider's page or the code. */
  beginLogin(app, providerId = 'cablevue', options) {
    const call = app.call('getAuthentication', options)
    if (!options?.skipPicker) app.call('setSelectedProvider', providerId)
    return runUntil(this, () => call.state !== 'pending' || waitsForViewer(app.snapshot), MINUTE)
  },
  answerScreen(app, providerId = 'cablevue') {
    answerScreen(this, app, providerId)
  },
  /** Logs in or out on the page that the app opened last, however old it is. The app is not told. */
  finishPage(app) {
    if (!app.page) return
    const { url, purpose } = app.page
    app.returnUrl = purpose === 'login' ? logIn(this, ({ login }) => login(url)) : this.sandbox.finishLogout(url)
  },
  /** Uses the code that the app showed last, however old it is. */
  activate(app, providerId = 'cablevue') {
    if (!app.code) return
    const activate = (options) => logIn(this, (sandbox) => sandbox.activate(app.code, options) ?? true)
    if (!activate()) activate({ providerId })
  },
  /** Logs in with whichever of the two the app gave, and never comes back by the redirect URL. */
  finishElsewhere(app, providerId) {
    if (app.setup.flow === 'second-screen') VIEWER.activate.call(this, app, providerId)
    else VIEWER.finishPage.call(this, app)
  },
  /** Types that code, or other text, on the broadcaster's activation page. */
  phoneTypes(app, typed) {
    const code = (app.code ?? 'AAAAAAA').toLowerCase().replace(/.../, '$& - ')
    openPhone(this, app.requestor ?? app.home).api.submitCode(typed ?? code)
    return whileChecking(this)
  },
  /** Picks a provider there, or logs in on the page that it led to. `null` goes back. */
  phoneGoesOn(_, providerId = 'cablevue') {
    const { api, snapshot } = this.phone ?? {}
    if (snapshot?.status === 'navigating' && providerId) logIn(this, ({ login }) => login(snapshot.url))
    else api?.setSelectedProvider(providerId)
    return whileChecking(this)
  },
}
