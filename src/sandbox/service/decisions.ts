import type { HttpResponse } from '../../../machines/domain/platform.ts'
import { nameOf, type SandboxProvider } from '../world.ts'
import { channelOf } from './channel.ts'
import { attempt, describeError, Refusal } from './errors.ts'
import { issueMediaToken } from './media-token.ts'
import { readPartnerStatus } from './partner-status.ts'
import { isLive, profilesAt } from './profile-store.ts'
import { usableProfile } from './profiles.ts'
import { degradationOf, type Caller, type Service } from './state.ts'
import { openPass } from './temp-pass.ts'
import { isText, json, jsonBody, type Call } from './wire.ts'

type Kind = 'authorize' | 'preauthorize'

/** Who decides. `permit` returns the instant until which its yes holds, or throws a refusal. */
interface Judge {
  source: 'mvpd' | 'degradation' | 'temppass'
  permit(resource: string): number
}

const refuseAll = (source: Judge['source'], refusal: Refusal): Judge => ({
  source,
  permit() {
    throw refusal
  },
})

function readResources(service: Service, call: Call, kind: Kind): string[] {
  const resources = jsonBody(call)?.resources
  if (!Array.isArray(resources) || !resources.length || !resources.every(isText)) {
    throw new Refusal('invalid_parameter_resources', 'Send application/json with resources, a list of strings.')
  }
  const most = service.world.maxResources[kind]
  if (resources.length > most) throw new Refusal('too_many_resources', `Ask for ${most} at most in one request.`)
  return resources
}

function chooseJudge(service: Service, call: Call, caller: Caller, provider: SandboxProvider, kind: Kind): Judge {
  const until = service.clock.now() + service.world.lifetimes.decision
  const rule = degradationOf(service, caller, provider)
  if (rule === 'AuthZNone') return refuseAll('degradation', new Refusal('authorization_denied_by_degradation_rule'))
  if (rule) return { source: 'degradation', permit: () => until }

  if (provider.tempPass) {
    return {
      source: 'temppass',
      permit(resource) {
        const pass = openPass(service, call, caller, provider)
        if (kind === 'authorize') pass.consume(resource)
        return Math.min(until, pass.expiresAt)
      },
    }
  }

  const account = usableProfile(service, call, caller, provider)?.account
  if (!account) {
    const held = profilesAt(service, caller, provider)
    // A live profile that cannot be used is Apple's, and the fault is in the request's header.
    const { problem } = readPartnerStatus(service, call, provider)
    if (problem && held.some((profile) => isLive(service, profile))) throw new Refusal(problem)
    return refuseAll(
      'mvpd',
      new Refusal(held.length ? 'authenticated_profile_expired' : 'authenticated_profile_missing'),
    )
  }
  return {
    source: 'mvpd',
    permit(resource) {
      const names = [resource, channelOf(resource)]
      const denied = names.find((name) => account.denied?.includes(name))
      if (denied === undefined) return until
      throw new Refusal(
        kind === 'authorize' ? 'authorization_denied_by_mvpd' : 'preauthorization_denied_by_mvpd',
        `Your ${nameOf(provider)} package does not include "${denied}".`,
      )
    },
  }
}

/** With `scripted`, each resource is refused for that reason. */
export function decide(
  service: Service,
  call: Call,
  caller: Caller,
  provider: SandboxProvider,
  kind: Kind,
  scripted?: Refusal,
): HttpResponse {
  const resources = readResources(service, call, kind)
  const { source, permit } = scripted ? refuseAll('mvpd', scripted) : chooseJudge(service, call, caller, provider, kind)
  const decided = resources.filter((resource) => kind === 'authorize' || !service.world.undecided.includes(resource))
  const decisions = decided.map((resource) => {
    const subject = { resource, serviceProvider: caller.requestor.id, mvpd: provider.id, source }
    const notAfter = attempt(() => permit(resource))
    if (notAfter instanceof Refusal) return { ...subject, authorized: false, error: describeError(service, notAfter) }
    const token =
      kind === 'authorize' ? issueMediaToken(service, caller.requestor.id, provider.id, resource) : undefined
    return { ...subject, authorized: true, token, notBefore: service.clock.now(), notAfter }
  })
  return json(200, { decisions })
}
