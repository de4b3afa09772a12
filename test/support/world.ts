import { createAccessEnabler, memoryStorage } from 'tve-enabler'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { inject, onTestFinished } from 'vitest'
import { remoteClients } from './remote.ts'

/** The tests of `test/contract` run twice, and the project `remote` gives them the gateway's client. */
export const isRemote = inject('client') === 'remote'

export const SECOND = 1000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

const CALLBACKS = [
  'setRequestorComplete',
  'displayProviderDialog',
  'navigateToUrl',
  'setAuthenticationStatus',
  'setToken',
  'tokenRequestFailed',
  'status',
]

/** A promise's outcome so far, which a test can read without awaiting it. */
export function track(promise) {
  const outcome = { state: 'pending', value: undefined, error: undefined }
  promise.then(
    (value) => Object.assign(outcome, { state: 'resolved', value }),
    (error) => Object.assign(outcome, { state: 'rejected', error }),
  )
  return outcome
}

/** An asynchronous storage with no lock and no watch, as React Native's is. Its items are open to the test. */
export function plainStorage(items = new Map()) {
  return {
    items,
    getItem: async (key) => items.get(key) ?? null,
    setItem: async (key, value) => void items.set(key, value),
    removeItem: async (key) => void items.delete(key),
  }
}

/** One sandbox, one virtual clock and one device's storage, on which apps are launched. */
export function createWorld({ storage = memoryStorage(), remote = isRemote, ...sandboxOptions } = {}) {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, keyBits: 512, ...sandboxOptions })
  const link = { proxy: (request, forward) => forward(request) }
  const connect = remote ? remoteClients({ clock, sandbox, link }, sandboxOptions.requestors) : createAccessEnabler
  let counted = 0

  /** Runs the clock until the promise settles. */
  async function finish(promise) {
    const outcome = track(promise)
    const limit = clock.now() + 10 * MINUTE
    await clock.advance(0)
    while (outcome.state === 'pending') {
      const next = clock.nextTimerIn()
      if (next === undefined || clock.now() + next > limit) throw new Error('The call never settled.')
      await clock.advance(next)
    }
    return promise
  }

  function create(options = {}) {
    const heard = []
    const delegate = Object.fromEntries(CALLBACKS.map((name) => [name, (...values) => heard.push([name, ...values])]))
    const tv = connect({
      baseUrl: sandbox.baseUrl,
      softwareStatement: sandbox.softwareStatement,
      domainName: 'example.tv',
      http: remote ? sandbox.http : (request) => link.proxy(request, sandbox.http),
      pacing: false,
      storage,
      clock,
      delegate,
      ...options,
    })
    onTestFinished(tv.stop)
    const callsOf = (name) => heard.filter((call) => call[0] === name).map((call) => call.slice(1))
    const app = {
      ...tv,
      delegate,
      heard,
      callsOf,
      statusIds: () => callsOf('status').map(([{ errorId }]) => errorId),
      status: () => tv.getSnapshot().status,
      /** Goes as far as the provider's page, or the code. */
      async beginLogin(providerId = 'cablevue', loginOptions = {}) {
        const promise = tv.getAuthentication(loginOptions)
        tv.setSelectedProvider(providerId)
        await clock.advance(0)
        return { promise, outcome: track(promise), ...tv.getSnapshot() }
      },
      async signIn(providerId = 'cablevue', { account, ...loginOptions } = {}) {
        const { promise, status, url, code } = await app.beginLogin(providerId, loginOptions)
        if (status === 'navigating') tv.handleExternalURL(sandbox.login(url, { account }))
        if (status === 'awaitingSecondScreen') sandbox.activate(code, { account })
        return finish(promise)
      },
      signOut: () => finish(tv.logout()),
      play: (resource = 'news') => finish(tv.checkAuthorization(resource)),
    }
    return app
  }

  async function launch({ requestorId = 'EXAMPLE', ...options } = {}) {
    const app = create(options)
    await finish(app.setRequestor(requestorId))
    return app
  }

  /** The endpoints called since this was last asked. */
  function newRequests() {
    const fresh = sandbox.requests.slice(counted)
    counted = sandbox.requests.length
    return fresh.map(({ endpoint }) => endpoint)
  }

  return {
    clock,
    sandbox,
    storage,
    /** Each request that leaves the device passes `link.proxy`, where a test can lose or change it. */
    link,
    finish,
    create,
    launch,
    newRequests,
    /** The error that the call rejects with. */
    failure: (promise) =>
      finish(promise).then(
        () => Promise.reject(new Error('The call succeeded.')),
        (error) => (error.name === 'EntitlementError' ? error : Promise.reject(error)),
      ),
    /** An app that is signed in, with nothing heard and no request counted yet. */
    async signedIn({ providerId, account, ...options } = {}) {
      const app = await launch(options)
      await app.signIn(providerId, { account })
      app.heard.length = 0
      newRequests()
      return app
    },
  }
}
