import { asksToRegister, perClient } from './helpers.ts'

/** The device keeps one id, and one registration for each statement until the service itself asks for another. */
export function oneRegistration(world) {
  const notesOf = perClient(() => ({ hasRegistered: false, wasAsked: false }))
  const storedClientIds = new Map()
  let storedDeviceId
  let wasAnyoneAsked = false

  world.on('answer', ({ client, request, json, errors }) => {
    if (request.endpoint === 'register' && json?.client_id) notesOf(client).hasRegistered = true
    if (asksToRegister({ json, errors })) wasAnyoneAsked = notesOf(client).wasAsked = true
  })
  world.on('request', ({ client, request }) => {
    if (request.endpoint !== 'register') return
    const { hasRegistered, wasAsked } = notesOf(client)
    const canReadOne = storedClientIds.has(client.statement) && !client.isPhone && !client.process.hasFailedRead
    world.demand(wasAsked || !(hasRegistered || canReadOne), 'It registered again, unasked.', client)
  })
  world.on('stored', ({ records }) => {
    if (!records) return
    const deviceId = records.find(({ kind }) => kind === 'device')?.id
    world.demand(deviceId === (storedDeviceId ??= deviceId), 'The stored device id was replaced.')
    const isStored = (clientId) => records.some((record) => record.clientId === clientId)
    world.demand(wasAnyoneAsked || [...storedClientIds.values()].every(isStored), 'A stored registration was replaced.')
    for (const { clientId, softwareStatement } of world.sandbox.registrations()) {
      if (isStored(clientId)) storedClientIds.set(softwareStatement, clientId)
    }
  })
}

/** A client keeps its access token until it expires or is refused, and concurrent calls share one refresh. */
export function oneAccessToken(world) {
  const notesOf = perClient(() => ({}))

  // A sleep ages the token as it does at the service. A clock that is set makes its age unknown.
  world.on('clockSet', () => world.clients.forEach((client) => (notesOf(client).setAt = world.seq)))
  // A profile that arrives expired is cause to measure the clock again, which takes a new token.
  world.on('clockMoved', () => {
    for (const client of world.clients)
      if (client.requests.some((request) => request.isOpen())) notesOf(client).setAt = world.seq
  })
  world.on('answer', ({ client, request, status, json, errors }) => {
    const notes = notesOf(client)
    if (json?.access_token) notes.held = { seq: request.seq, expiresAt: request.deviceTime + json.expires_in * 1000 }
    if (status === 401 && request.seq > notes.held?.seq) notes.held = undefined
    notes.mayRegister ||= asksToRegister({ json, errors })
  })
  world.on('writeFailed', () => world.clients.forEach((client) => (notesOf(client).held = undefined)))
  world.on('request', ({ client, request }) => {
    const { held, mayRegister, setAt } = notesOf(client)
    if (request.endpoint !== 'token' || !held || mayRegister || client.process.isVolatile) return
    const waiver = setAt > held.seq && 'The clock was set, or moved during a request, while this access token was held.'
    const isNeeded = request.deviceTime >= held.expiresAt
    world.demand(isNeeded, 'It asked for an access token that it did not need.', client, waiver)
  })
}
