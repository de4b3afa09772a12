import { appleSso, createAccessEnabler } from 'tve-enabler'
import { DAY } from '../history.ts'
import { createBridge } from './apple.ts'
import { openClient } from './client.ts'

export const IDENTITY = 'the-identity-token-of-the-viewer'

const CALLBACKS = [
  'setRequestorComplete',
  'displayProviderDialog',
  'navigateToUrl',
  'setAuthenticationStatus',
  'setToken',
  'tokenRequestFailed',
  'status',
]

function optionsOf(world, client, { flow, identity, apple, legacy }) {
  const hear = (name, values) => {
    if (client.isUnheard) return
    if (name === 'navigateToUrl') client.page = { url: values[0], purpose: values[1].purpose }
    world.emit('heard', { client, name, values })
  }
  const olderToken = { providerId: 'cablevue', expiresAt: Date.UTC(2026, 0, 1) + 400 * DAY }
  return {
    flow,
    storage: client.process.storage,
    sso: { ...(identity && { [identity]: IDENTITY }), partner: apple ? appleSso(createBridge(world, IDENTITY)) : null },
    tempPassIdentity: { email: 'hashed' },
    legacyStorages: legacy ? [{ readSignIns: async () => [olderToken] }] : [],
    delegate: Object.fromEntries(CALLBACKS.map((name) => [name, (...values) => hear(name, values)])),
  }
}

/** Starts the app at this place in the setup. The viewer's browser and its page outlive a restart. */
export function createApp(world, index) {
  const setup = world.setup.apps[index]
  const statement = setup.ownStatement && world.sandbox.softwareStatementFor('EXAMPLE', 'SISTER', 'OTHER')
  const app = openClient(
    world,
    { name: `app ${index}`, process: world.processForApp(), now: world.deviceNow, statement },
    (client, ports) =>
      (world.createClient ?? createAccessEnabler)({ ...ports, ...optionsOf(world, client, setup) }, client),
  )
  const { page, code, returnUrl } = world.apps[index] ?? {}
  world.on('shown', ({ client, snapshot }) => {
    if (client === app) app.code = snapshot.code ?? app.code
  })
  world.on('stepEnded', () => {
    if (!app.isRunning || !app.isIdle()) return
    for (const made of app.calls) if (made.state !== 'pending') made.storedBy ??= world.seq
  })

  function call(method, ...args) {
    const isAlone = app.calls.every(({ state }) => state !== 'pending')
    const made = { method, args, isAlone, state: 'pending', seq: world.seq + 1, at: world.deviceNow() }
    Object.assign(made, { requestor: app.requestor, startedIdle: app.isIdle() })
    const settle = (state) => (result) => {
      Object.assign(made, { state, [state === 'resolved' ? 'value' : 'error']: result, wasStopped: !app.isRunning })
      world.emit('settled', { client: app, call: made })
    }
    if (method === 'setRequestor') app.requestor = args[0]
    app.calls.push(made)
    world.emit('called', { client: app, call: made })
    Promise.resolve(app.api[method](...args)).then(settle('resolved'), settle('rejected'))
    return made
  }

  const home = setup.requestor ?? 'EXAMPLE'
  return (world.apps[index] = Object.assign(app, { index, setup, home, call, titles: [], page, code, returnUrl }))
}

export const launchApp = (world, index) => {
  const app = createApp(world, index)
  app.call('setRequestor', app.home)
}
