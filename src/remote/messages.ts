// Puts the chart's jobs in the gateway's words, and the gateway's answers in the chart's.
import type { EntitlementError, ErrorInfo } from '../../machines/domain/errors.ts'
import type { GatewayRequest, Job, Reply } from '../../machines/domain/gateway.ts'
import type { Notice, Permit } from '../../machines/domain/ports.ts'
import type { Authorization } from '../../machines/domain/types.ts'
import type { Answer, SentNotice } from '../gateway/protocol/answer.ts'
import { toError } from './link.ts'

export function toMessage({ job, screen, providerId }: GatewayRequest): [route: string, fields?: object] {
  switch (job.type) {
    case 'launch':
      return ['status', { launch: true }]
    case 'next':
      return [screen.next?.route ?? 'status', screen.next?.body]
    case 'foreground':
    case 'reconnect':
      return ['status', { foreground: true }]
    case 'login':
      return ['login', { providerId }]
    case 'call.getAuthentication':
      return ['login', { providerId, force: job.force, skipPicker: job.skipPicker }]
    case 'call.handleExternalURL':
      return ['return', { url: job.url }]
    case 'call.authorize':
      return ['play', { providerId, resource: job.resource, signIn: job.maySignIn, withoutToken: job.withoutToken }]
    case 'call.resumeAuthorization':
      return ['resume', { withoutToken: job.withoutToken }]
    case 'call.refreshProfile':
      return ['profile', { refresh: true }]
    case 'call.query': {
      const { of, ...fields } = job.query
      return [of, fields]
    }
    default:
      return ['status']
  }
}

const toPermit = ({ mediaToken, expiresAt, source }: Authorization): Omit<Permit, 'expiresAt'> => ({
  mediaToken: () => mediaToken,
  mediaTokenExpiresAt: expiresAt,
  source,
})

/** As the machines would give it on the device. */
function valueOf(job: Job, { result, resource }: Answer): unknown {
  const play = result as Authorization | null | undefined
  if (job.type === 'call.authorize') return play && toPermit(play)
  if (job.type !== 'call.resumeAuthorization') return result
  return { resource: play?.resource ?? resource, permit: play && toPermit(play) }
}

export function toReply(job: Job, answer: Answer, now: number): Reply {
  const { state, snapshot, next, redirectUrl, signedInBehind, result } = answer
  // One failure is one object, which the delegate hears of once.
  const errors = new Map<string, EntitlementError>()
  function revive(info?: ErrorInfo): EntitlementError | undefined {
    const key = JSON.stringify(info)
    if (info && !errors.has(key)) errors.set(key, toError(info))
    return errors.get(key)
  }

  let profile = snapshot?.status === 'signedIn' ? snapshot.profile : undefined
  function toNotice(sent: SentNotice): Notice {
    const providers = snapshot?.status === 'choosingProvider' ? snapshot.providers : []
    // The snapshot may be of a forced login that began after this one had ended.
    if (sent.type === 'signIn.known') profile = sent.profile
    const value = sent.type === 'wait.ended' && { login: profile, return: true }[sent.wait as string]
    const fields = { providers, value, ...sent, error: revive('error' in sent ? sent.error : undefined) }
    return fields as Notice
  }

  return {
    value: valueOf(job, answer),
    error: revive(answer.error),
    isPending: result === undefined && !answer.error,
    notices: (answer.notices ?? []).map(toNotice),
    screen:
      state && snapshot
        ? { state, snapshot, redirectUrl, signedInBehind, next: next && { ...next, dueAt: now + next.afterMs } }
        : undefined,
  }
}
