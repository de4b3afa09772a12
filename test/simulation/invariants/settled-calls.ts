import { isDeepStrictEqual } from 'node:util'
import { isPlay } from './media-tokens.ts'

/** A call with a bad argument, and a URL that is not ours, fail alone: no screen, call or record changes for them. */
export function badCallsChangeNothing(world) {
  let misuse
  let stored
  const note = (change) => misuse && (misuse.change ??= change)

  world.on('misused', ({ client }) => {
    const { profile, expiresAt = profile?.expiresAt } = client.snapshot
    misuse = { client, isOverdue: expiresAt <= world.deviceNow() }
  })
  world.on('shown', ({ snapshot }) => note(`made it ${snapshot.status}`))
  world.on('settled', ({ call }) => note(`ended ${call.method}`))
  world.on('request', ({ request }) => note(`sent ${request.endpoint}`))
  world.on('stored', ({ records = stored }) => {
    if (misuse && !isDeepStrictEqual(records, stored)) note('changed what is stored')
    stored = records
  })
  world.on('stepEnded', () => {
    const { client, change, isOverdue } = misuse ?? {}
    const waiver = isOverdue && 'Any call may notice an expiry that the device slept through.'
    if (client) world.demand(!change, `A bad call ${change}.`, client, waiver)
    misuse = undefined
  })
}

/** A play whose signal aborts rejects at once, and is not sent from then on, by any app on this storage. */
export function abortIsFinal(world) {
  const aborted = new Map()
  let pressed = []

  world.on('aborted', ({ client, call }) => {
    aborted.set(call.args[0], { client, call })
    pressed.push({ client, call })
  })
  world.on('stepEnded', () => {
    for (const { client, call } of pressed)
      world.demand(call.state !== 'pending', 'A play outlived the abort of its signal.', client)
    pressed = []
    for (const abort of aborted.values()) abort.isStored ||= abort.client.isRunning && abort.client.isIdle()
  })
  const hasSent = (title) => aborted.get(title)?.call.error?.code === 'aborted' && aborted.get(title)
  world.on('request', ({ client, request: { endpoint, resources } }) => {
    if (endpoint !== 'authorize' || !aborted.size) return
    const abort = hasSent(resources[0])
    const mayNotKnow =
      abort &&
      abort.client !== client &&
      (!abort.isStored || client.process.isVolatile || abort.client.process.isVolatile)
    const waiver = mayNotKnow && 'Another app cannot know of an abort that is not stored yet.'
    world.demand(!abort, 'It sent a play that was aborted.', client, waiver)
  })
}

/** A play or a logout that has rejected is not carried out later. */
export function rejectionIsFinal(world) {
  const callsOf = (fits) => world.clients.flatMap(({ calls }) => calls.filter(fits))
  let stored = 0

  world.on('stored', ({ records }) => {
    const count = records?.find(({ kind }) => kind === 'logout')?.count ?? 0
    if (count <= stored) return
    stored = count
    // `stop` ends the wait for a logout, which has begun and goes on.
    const live = callsOf(({ method, error, wasStopped }) => method === 'logout' && (!error || wasStopped))
    world.demand(count <= live.length, 'A logout that had rejected was carried out.')
  })
  world.on('request', ({ client, request: { endpoint, resources } }) => {
    if (endpoint !== 'authorize') return
    const wantsIt = (call) => (isPlay(call) ? call.args[0] === resources[0] : call.method === 'resumeAuthorization')
    const isWanted = client.calls.some((call) => call.state === 'pending' && wantsIt(call))
    world.demand(isWanted, 'It sent a play that nobody waits for.', client)
  })
}
