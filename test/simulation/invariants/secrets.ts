import { IDENTITY } from '../world/app.ts'

const SHORTEST_SECRET = 30

/** The parts of an inspection event that hold data. The actors that it names have events of their own. */
const dataOf = ({ event, action, snapshot }) => [
  event,
  action?.params,
  snapshot?.context,
  snapshot?.input,
  snapshot?.output,
  snapshot?.error,
]

/** No snapshot, error, callback or inspection event holds a credential or a media token. */
export function secrets(world) {
  const known = [IDENTITY]
  /** The machines share most of their data from one event to the next, and never change it. */
  const searched = new WeakSet()

  function leaks(value) {
    if (typeof value === 'string')
      return value.length >= SHORTEST_SECRET && known.some((secret) => value.includes(secret))
    if (typeof value !== 'object' || !value || searched.has(value)) return false
    searched.add(value)
    if (value.sessionId && value.logic) return false
    if (value.machine && value.context) return leaks(value.context)
    if (value instanceof Error && leaks([value.message, value.cause])) return true
    for (const key in value) if (leaks(value[key])) return true
    return false
  }
  const check = (client, what, value) => world.demand(!leaks(value), `${what} holds a secret.`, client)

  world.on('secret', (secret) => known.includes(secret) || known.push(secret))
  world.on('answer', ({ json }) => {
    known.push(
      ...[json?.client_secret, json?.access_token, json?.decisions?.[0]?.token?.serializedToken].filter(Boolean),
    )
  })
  world.on('shown', ({ client, snapshot }) => check(client, 'A snapshot', snapshot))
  world.on('inspected', ({ client, event }) => check(client, 'An inspection event', dataOf(event)))
  world.on('heard', ({ client, name, values }) => name === 'setToken' || check(client, 'A callback', values))
  world.on('settled', ({ client, call: { value, error } }) =>
    check(client, 'A result', value?.mediaToken ? [] : [value, error]),
  )
}
