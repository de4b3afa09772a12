import { createAccessEnabler, ENVIRONMENTS } from 'tve-enabler'
import { createSandbox } from 'tve-enabler/sandbox'
import { parseToken } from 'tve-enabler/tokens'

export { installAccessEnabler } from 'tve-enabler/compat'
export { createGateway } from 'tve-enabler/gateway'
export { renderSvg } from 'tve-enabler/inspect'
export { machines } from 'tve-enabler/machines'
export { fileStorage } from 'tve-enabler/node'
export { createRecorder } from 'tve-enabler/recorder'
export { connectAccessEnabler } from 'tve-enabler/remote'
export { createJourney } from 'tve-enabler/testing'

const { softwareStatement, http } = createSandbox()
const tv = createAccessEnabler({ baseUrl: ENVIRONMENTS.staging, softwareStatement, http })

export async function expiryOf(resource: string): Promise<number> {
  return parseToken((await tv.getAuthorization(resource)).mediaToken).expiresAt
}

// @ts-expect-error Only a snapshot that is signed in has a provider.
export const provider = tv.getSnapshot().provider
// @ts-expect-error The actor's snapshot is typed too.
export const status: number = tv.actor.getSnapshot().context.snapshot.status
