import { createAppleService, type AppleBridge } from '../../adapters/pass/apple.ts'
import { authenticationMachine } from '../../machines/authentication.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import { partnerSsoMachine } from '../../machines/partner-sso.ts'
import { systemMachine } from '../../machines/system.ts'

declare const partnerSso: unique symbol

/** A platform's own single sign-on, for `sso.partner`. `appleSso` makes one. */
export interface PartnerSso {
  readonly [partnerSso]: true
}

/** What a `PartnerSso` holds. */
export interface PartnerParts {
  machine: typeof systemMachine
  createService: (
    ...context: Parameters<typeof createAppleService> extends [unknown, ...infer Rest] ? Rest : never
  ) => ReturnType<typeof createAppleService>
}

/**
 * Apple's single sign-on, over the app's native bridge. Apps that do not call this do not carry its code.
 *
 * @example
 * createAccessEnabler({ baseUrl, softwareStatement, sso: { partner: appleSso(bridge) } })
 */
export function appleSso(bridge: AppleBridge): PartnerSso {
  if (typeof bridge?.getStatus !== 'function' || typeof bridge.getSamlResponse !== 'function') {
    throw invalidArgument('The bridge must be an object with getStatus, getSamlResponse.')
  }
  const authentication = authenticationMachine.provide({ actors: { partnerSso: partnerSsoMachine as never } })
  const parts: PartnerParts = {
    machine: systemMachine.provide({ actors: { authentication } }),
    createService: (...context) => createAppleService(bridge, ...context),
  }
  return parts as unknown as PartnerSso
}
