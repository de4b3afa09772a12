import type { AnyActorLogic } from 'xstate'
import { buildAuthentication } from '../authentication/authentication.ts'
import { buildPartnerSso } from '../authentication/partner-sso.ts'
import { buildProviderChoice } from '../authentication/provider-choice.ts'
import { buildSignIn } from '../authentication/sign-in.ts'
import { built } from '../first-use.ts'
import { buildSystem } from './system.ts'

/** The system machine, with Apple's single sign-on in each login. Only what imports this carries that chart. */
export function buildSystemWithPartner(): ReturnType<typeof buildSystem> {
  const partnerSso: AnyActorLogic = built(buildPartnerSso)
  const providerChoice: AnyActorLogic = built(buildProviderChoice).provide({ actors: { partnerSso } })
  const authentication: AnyActorLogic = built(buildAuthentication).provide({ actors: { providerChoice } })
  const signIn: AnyActorLogic = built(buildSignIn).provide({ actors: { authentication } })
  return built(buildSystem).provide({ actors: { signIn } })
}
