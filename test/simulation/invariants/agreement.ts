import { isDeepStrictEqual } from 'node:util'
import { EntitlementError } from 'tve-enabler'
import { perClient, runningApps } from './helpers.ts'
import { isPlay } from './media-tokens.ts'

/** What the delegate must have heard last, for the app to draw the screen that the snapshot describes. */
const SCREENS = {
  choosingProvider: (snapshot, last) => isDeepStrictEqual(last.displayProviderDialog?.[0], snapshot.providers),
  navigating: (snapshot, last) => last.navigateToUrl?.[0] === snapshot.url,
  awaitingSecondScreen: (snapshot, last) => last.code === snapshot.code,
  signedIn: (_, last) => last.setAuthenticationStatus?.[0] !== 0 && last.setRequestorComplete?.[0] === 1,
  signedOut: (_, last) => last.setAuthenticationStatus?.[0] !== 1 && last.setRequestorComplete?.[0] === 1,
  signingOut: ({ url }, last) => !url || last.navigateToUrl?.[0] === url,
  failed: (_, last) => last.setRequestorComplete?.[0] === 0,
}

/** The snapshot, the promises and the delegate tell one story. */
export function agreement(world) {
  const notesOf = perClient(() => ({ last: {}, plays: [], statuses: [], errors: new Set(), refused: new Map() }))

  world.on('heard', ({ client, name, values }) => {
    const notes = notesOf(client)
    notes.last[name] = values
    if (name === 'status' && values[0].errorId === 'REGCODE') notes.last.code = values[0].registrationCode
    if (name === 'status') notes.errors.add(values[0].error)
    if (name === 'status') notes.refused.set(values[0].error, values[0].resource)
    if (name === 'setToken' || name === 'tokenRequestFailed') notes.plays.push(values[0])
    if (name === 'setAuthenticationStatus') notes.statuses.push({ status: values[0], seq: world.seq })
    world.demand(
      name !== 'navigateToUrl' || client.setup.flow !== 'second-screen',
      'A TV was told to navigate.',
      client,
    )
  })
  // A launch says nothing of the sign-in until the app asks.
  world.on('shown', ({ client, snapshot }) => {
    if (snapshot.status === 'initializing') delete notesOf(client).last.setAuthenticationStatus
  })

  world.on('settled', ({ client, call }) => {
    const { method, args, value, error } = call
    const { plays, statuses, errors } = notesOf(client)
    const heardStatus = (status) => statuses.some((heard) => heard.seq > call.seq && heard.status === status)
    world.demand(!error || error instanceof EntitlementError, `${method} rejected with ${error}.`, client)
    world.demand(!error || method !== 'handleExternalURL', 'handleExternalURL rejected.', client)
    world.demand(
      error || method !== 'getAuthentication' || value,
      'getAuthentication resolved with no profile.',
      client,
    )
    if (!client.isRunning) return
    world.demand(!error || errors.has(error), `${method} failed, and the delegate's status did not hear of it.`, client)
    if (isPlay(call)) {
      const at = plays.indexOf(error ? args[0] : value.mediaToken)
      world.demand(at >= 0, `${method} settled, and the delegate did not hear of it.`, client)
      plays.splice(at, 1)
    }
    // A resumed play that fails names a resource which the call does not know.
    const resumed =
      method === 'resumeAuthorization' ? plays.indexOf(value?.mediaToken ?? notesOf(client).refused.get(error)) : -1
    if (resumed >= 0) plays.splice(resumed, 1)
    const status = { getAuthentication: 1, checkAuthentication: value ? 1 : 0, logout: 0 }[method]
    if (!error && status !== undefined)
      world.demand(heardStatus(status), `${method} resolved, and the delegate heard no ${status}.`, client)
  })

  world.on('stepEnded', () => {
    for (const app of runningApps(world)) {
      const { snapshot, api } = app
      const { last, plays } = notesOf(app)
      world.demand(!api.actor || api.actor.getSnapshot().status === 'active', 'Its machines have stopped.', app)
      world.demand(snapshot === api.getSnapshot(), 'Its listener has not heard of the latest snapshot.', app)
      world.demand(
        SCREENS[snapshot.status]?.(snapshot, last) ?? true,
        `It is ${snapshot.status}, and the delegate thinks otherwise.`,
        app,
      )
      world.demand(!plays.length, 'The delegate heard of a play that no promise did.', app)
    }
  })
}
