import { isDeepStrictEqual } from 'node:util'
import { followDoubt } from './doubt.ts'
import { perClient } from './helpers.ts'

const BATCH_SIZE = 5

/** What a call that needs no request must answer, by the snapshot. */
const QUERIES = {
  checkAuthentication: ({ value }, { profile = null }) => isDeepStrictEqual(value, profile),
  getSelectedProvider: ({ value }, { provider }) => !provider || value?.id === provider.id,
  getMetadata({ args: [key], value }, { profile }) {
    if (key === 'DEVICEID') return !!value.value
    if (!profile) return value === null
    if (key === 'TTL_AUTHZ') return true
    const attribute = key === 'TTL_AUTHN' ? { value: profile.expiresAt } : profile.attributes[key]
    return isDeepStrictEqual(value, attribute ? { value: attribute.value, encrypted: attribute.state === 'enc' } : null)
  },
}

/** Queries answer as the snapshot does, and nothing is answered or asked for with an expired profile. */
export function answers(world) {
  const { isInDoubt, isUnverified } = followDoubt(world)
  const joinedLogin = new WeakSet()
  let stepSeq = 0
  let activity = 0

  world.on('stepBegan', () => {
    stepSeq = world.seq
    activity = 0
  })
  for (const name of ['called', 'answer', 'stored', 'clockMoved']) world.on(name, () => activity++)
  world.on('called', ({ client, call }) => client.snapshot?.status === 'signingIn' && joinedLogin.add(call))
  world.on('settled', ({ client, call }) => {
    const { method, value, at } = call
    if (!/Authentication|refreshProfile/.test(method) || !value) return
    const isLive = Math.min(at, world.deviceNow()) < value.expiresAt
    // A doubtful clock cannot end a login whose profile was being stored when the device fell asleep.
    const endsLogin = isInDoubt(value) && client.requests.at(-1)?.answer?.profiles.length && joinedLogin.has(call)
    world.demand(isLive || endsLogin || isUnverified(client, value), `${method} gave an expired profile.`, client)
  })
  world.on('stepEnded', () => {
    for (const app of world.apps) {
      const call = app.calls.at(-1)
      const isLoneQuery = activity === 1 && call?.seq > stepSeq && call.method in QUERIES && call.state === 'resolved'
      if (!isLoneQuery || !['signedIn', 'signedOut'].includes(app.snapshot.status)) continue
      world.demand(QUERIES[call.method](call, app.snapshot), `${call.method} and the snapshot disagree.`, app)
      const { profile } = app.snapshot
      world.demand(
        !(profile?.expiresAt <= world.deviceNow()) || isUnverified(app, profile),
        'A call did not notice the expiry.',
        app,
      )
    }
  })
}

/** A guide is answered in the order asked, in batches, and unlocks only what the service has permitted this sign-in. */
export function guide(world) {
  const permitsOf = perClient(() => [])
  const signedOutAt = new Map()

  world.on('request', ({ client, request: { endpoint, resources } }) => {
    if (endpoint !== 'preauthorize') return
    const isBatch = resources.length && resources.length <= BATCH_SIZE && new Set(resources).size === resources.length
    world.demand(isBatch, `It sent the batch ${JSON.stringify(resources)}.`, client)
  })
  world.on('answer', ({ client, request, json }) => {
    for (const { resource, authorized } of (request.endpoint === 'preauthorize' && json?.decisions) || []) {
      if (authorized) permitsOf(client).push({ resource, seq: request.seq })
    }
  })
  world.on('settled', ({ client, call }) => {
    if (call.method === 'logout' && !call.error) signedOutAt.set(client, call.seq)
    if (call.method !== 'checkPreauthorizedResources' || call.error) return
    const [asked, options] = call.args
    const since = options?.cache === false ? call.seq : (signedOutAt.get(client) ?? 0)
    world.demand(
      isDeepStrictEqual(
        call.value.map(({ resource }) => resource),
        asked,
      ),
      'A guide came back in another order.',
      client,
    )
    for (const { resource, authorized, error } of call.value) {
      const isPermitted = permitsOf(client).some((permit) => permit.resource === resource && permit.seq > since)
      world.demand(authorized ? isPermitted : error, 'A guide has a verdict that the service did not give.', client)
    }
  })
}
