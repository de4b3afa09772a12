export const isPlay = ({ method }) => method === 'getAuthorization' || method === 'checkAuthorization'

/** No media token without a sign-in that the service holds, none delivered twice, and none stored. */
export function mediaTokens(world) {
  const issued = new Map()
  const delivered = { promise: new Set(), delegate: new Set() }
  const backed = new WeakSet()

  world.on('arrived', ({ request }) => {
    if (request.endpoint !== 'authorize') return
    if (world.sandbox.profiles().some(({ providerId }) => providerId === request.subject)) backed.add(request)
  })
  world.on('answer', ({ client, request, json }) => {
    for (const { token, source, authorized } of (request.endpoint === 'authorize' && json?.decisions) || []) {
      if (token && authorized) issued.set(token.serializedToken, { client, request, source })
    }
  })

  function deliver(client, way, token, resource) {
    const { client: asker, request, source } = issued.get(token) ?? {}
    world.demand(asker === client, 'It delivered a media token that the service did not give it.', client)
    world.demand(request?.resources[0] === resource, 'It delivered the media token of another resource.', client)
    world.demand(backed.has(request) || source !== 'mvpd', 'It delivered a media token with no sign-in.', client)
    world.demand(!delivered[way].has(token), 'It delivered a media token twice.', client)
    delivered[way].add(token)
    return request
  }
  world.on('heard', ({ client, name, values }) => name === 'setToken' && deliver(client, 'delegate', ...values))
  world.on('settled', ({ client, call }) => {
    if (!isPlay(call) || call.error) return
    const request = deliver(client, 'promise', call.value.mediaToken, call.args[0])
    world.demand(request?.seq > call.seq, 'It delivered a media token that was asked for before the call.', client)
  })
  world.on('stored', ({ value }) => {
    for (const token of issued.keys()) world.demand(!value?.includes(token), 'A media token was stored.')
  })
}
