import { createAppleService, type AppleBridge } from '../../adapters/pass/apple.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import { built } from '../../machines/first-use.ts'
import type { buildSystem } from '../../machines/system/system.ts'
import { buildSystemWithPartner } from '../../machines/system/with-partner.ts'

declare const partnerSso: unique symbol

/** A platform's own single sign-on, for `sso.partner`. `appleSso` makes one. */
export interface PartnerSso {
  readonly [partnerSso]: true
}

/** What a `PartnerSso` holds. */
export interface PartnerParts {
  machine: ReturnType<typeof buildSystem>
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
  const parts: PartnerParts = {
    machine: built(buildSystemWithPartner),
    createService: (...context) => createAppleService(bridge, ...context),
  }
  return parts as unknown as PartnerSso
}
