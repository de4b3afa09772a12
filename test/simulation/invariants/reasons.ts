import { asksToRegister, disownsSignIn, perClient } from './helpers.ts'

/** A sign-in that ends with no logout says why, and the reason is true. After a logout there is none. */
export function reasons(world) {
  const notesOf = perClient(() => ({}))
  const happened = { expired: false, endedByService: false, providerRemoved: false }
  const expiries = []
  const noteExpiries = () => (happened.expired ||= expiries.some((at) => at <= world.deviceNow()))
  const hasLoggedOutSince = (seq) =>
    world.clients.some(({ calls }) => calls.some((call) => call.method === 'logout' && !(call.storedBy < seq)))

  world.on('clockMoved', noteExpiries)
  world.on('answer', (answer) => {
    const { request, json, errors, profiles } = answer
    for (const { notAfter } of profiles) expiries.push(notAfter + world.skewMs)
    // To the viewer, a pass that the service no longer honours has expired.
    const isPassOver =
      request.subject?.endsWith('pass') && (errors.some(disownsSignIn) || request.endpoint === 'profile')
    happened.expired ||= isPassOver || errors.some(({ code }) => /^temporary_access_|_expired$/.test(code))
    happened.endedByService ||=
      errors.some(disownsSignIn) ||
      asksToRegister(answer) ||
      (request.endpoint === 'profile' && !!json?.profiles && !profiles.length)
    happened.providerRemoved ||=
      request.endpoint === 'configuration' && (world.hasDelisted || world.closedProviders.length)
  })

  world.on('shown', ({ client, snapshot: { status, profile, reason, error }, before }) => {
    const notes = notesOf(client)
    if (profile) {
      expiries.push(profile.expiresAt)
      notes.signedInAt ??= client.launchedAt
    }
    if (status !== 'signedOut') return
    noteExpiries()
    const waiver =
      world.clients.some(({ process }) => process.isVolatile) &&
      'A sign-in that a failed storage lost has no reason of its own.'
    if (reason)
      world.demand(
        happened[reason],
        `It gives the reason ${reason}, and that has not happened.`,
        client,
        reason === 'endedByService' && waiver,
      )
    if (before.status === 'signingOut') world.demand(!reason, `It gives the reason ${reason} after a logout.`, client)
    // A login that fails in the same instant shows its error instead.
    else if (before.profile && !error && !hasLoggedOutSince(notes.signedInAt))
      world.demand(reason, 'Its sign-in ended with no logout, and it gives no reason.', client)
  })
}
