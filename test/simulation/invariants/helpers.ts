export const runningApps = (world) => world.clients.filter(({ isRunning, isPhone }) => isRunning && !isPhone)

/** What an invariant remembers of each client, made when it is first needed. */
export function perClient(create) {
  const notes = new Map()
  return (client) => notes.get(client) ?? notes.set(client, create()).get(client)
}

/** Whether an answer tells the app that its registration is no good. */
export const asksToRegister = ({ json, errors }) =>
  json?.error === 'invalid_client' || errors.some(({ action }) => action === 'application-registration')

export const isCancel = ({ method, args }) => method === 'setSelectedProvider' && args[0] === null

/** Whether an answer says that a code is no good, so that asking about it again cannot help. */
export const refusesCode = ({ request, errors }) =>
  request.endpoint === 'profileForCode' && errors.some(({ action }) => action !== 'retry')

export const disownsSignIn = ({ action, code }) => action === 'authentication' || code.includes('_pfs_')

export const isNotIntegrated = ({ code }) => code === 'invalid_integration' || code === 'invalid_parameter_mvpd'

/** A real provider beats degraded access, which beats a pass. */
export const rankOf = ({ type }) => ({ temporary: 0, degraded: 1 })[type] ?? 2
