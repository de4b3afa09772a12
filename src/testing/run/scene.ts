import type { Sandbox } from '../../sandbox/index.ts'
import type { Scene } from '../driver.ts'
import { outcomeOf, screenOf, type Position } from '../model/position.ts'
import type { JourneyNames } from '../types.ts'
import type { Wire } from './wire.ts'
import { providerOf } from './world.ts'

/** The part of a scene that follows from the model and from what the service has said. */
export function sceneOf(
  at: Position,
  names: JourneyNames,
  sandbox: Sandbox,
  wire: Wire,
): Omit<Scene, 'app' | 'phone' | 'step' | 'resource' | 'mediaToken'> {
  const code = wire.logins.at(-1)?.code ?? ''
  const onPass = at.context.access === 'pass'
  const loginPath = `/api/v2/authenticate/${encodeURIComponent(names.requestorId)}/${code}`
  const path = at.value === 'providerLogout' ? wire.logoutUrls.at(-1) : code && loginPath
  return {
    screen: screenOf(at),
    provider: onPass && at.value === 'signedIn' ? names.pass : providerOf(names, at.context),
    code,
    url: path ? sandbox.baseUrl + path : '',
    channels: [...names.included, ...names.excluded].map((resource) => ({
      resource,
      locked: at.context.access === 'none' || (!onPass && names.excluded.includes(resource)),
    })),
    outcome: outcomeOf(at),
    sandbox,
  }
}
