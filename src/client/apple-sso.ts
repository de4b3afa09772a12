import type { AnyActorLogic } from 'xstate'
import { createAppleService, type AppleBridge } from '../../adapters/pass/apple.ts'
import { buildAuthentication } from '../../machines/authentication/authentication.ts'
import { built } from '../../machines/first-use.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import { buildPartnerSso } from '../../machines/authentication/partner-sso.ts'
import { buildProviderChoice } from '../../machines/authentication/provider-choice.ts'
import { buildSignIn } from '../../machines/authentication/sign-in.ts'
import { buildSystem } from '../../machines/system/system.ts'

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
  const apple: AnyActorLogic = built(buildPartnerSso)
  const providerChoice: AnyActorLogic = built(buildProviderChoice).provide({ actors: { partnerSso: apple } })
  const authentication: AnyActorLogic = built(buildAuthentication).provide({ actors: { providerChoice } })
  const signIn: AnyActorLogic = built(buildSignIn).provide({ actors: { authentication } })
  const parts: PartnerParts = {
    machine: built(buildSystem).provide({ actors: { signIn } }),
    createService: (...context) => createAppleService(bridge, ...context),
  }
  return parts as unknown as PartnerSso
}
