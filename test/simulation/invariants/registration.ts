import { asksToRegister, perClient } from './helpers.ts'

/** The device keeps one id and one registration, until the service itself asks for another registration. */
export function oneRegistration(world) {
  const notesOf = perClient(() => ({ hasRegistered: false, wasAsked: false }))
  const stored = {}
  let wasAnyoneAsked = false

  world.on('answer', ({ client, request, json, errors }) => {
    if (request.endpoint === 'register' && json?.client_id) notesOf(client).hasRegistered = true
    if (asksToRegister({ json, errors })) wasAnyoneAsked = notesOf(client).wasAsked = true
  })
  world.on('request', ({ client, request }) => {
    if (request.endpoint !== 'register') return
    const { hasRegistered, wasAsked } = notesOf(client)
    const canReadOne = stored.clientId && !client.isPhone && !client.process.hasFailedRead
    world.demand(wasAsked || !(hasRegistered || canReadOne), 'It registered again, unasked.', client)
  })
  world.on('stored', ({ records }) => {
    if (!records) return
    const deviceId = records.find(({ kind }) => kind === 'device')?.id
    const clientId = records.find(({ kind }) => kind === 'registration')?.clientId
    world.demand(deviceId === (stored.deviceId ??= deviceId), 'The stored device id was replaced.')
    world.demand(clientId === (stored.clientId ??= clientId) || wasAnyoneAsked, 'The stored registration was replaced.')
    stored.clientId = clientId
  })
}
