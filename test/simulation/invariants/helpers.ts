export const runningApps = (world) => world.clients.filter(({ isRunning, isPhone }) => isRunning && !isPhone)

/** What an invariant remembers of each client, made when it is first needed. */
export function perClient(create) {
  const notes = new Map()
  return (client) => notes.get(client) ?? notes.set(client, create()).get(client)
}

/** Whether an answer tells the app that its registration is no good. */
export const asksToRegister = ({ json, errors }) =>
  json?.error === 'invalid_client' || errors.some(({ action }) => action === 'application-registration')
