import type { HttpResponse } from '../../machines/domain/platform.ts'
import type { Claim, ConcurrencyService, Subscriber, Verdict } from '../../machines/domain/streams.ts'
import { asksForMetadata, bodyOf, conflictsIn, headerOf, namesIn, PLAYER_ID, runningStreamsIn } from './answers.ts'
import { spanOf, terminatorsIn, type ListedStream } from './answers.ts'
import { createTransport, misconfigured, unexpected, type ConcurrencySettings } from './transport.ts'

const sessionsOf = ({ providerId, userId }: Subscriber): string[] => ['sessions', providerId, userId]
const isAccepted = ({ status }: HttpResponse): boolean => status === 202
const isGone = ({ status }: HttpResponse): boolean => status === 410 || status === 404
const codesOf = (listed: ListedStream[]): string[] => listed.flatMap(({ stream }) => stream.terminationCode ?? [])

/** Adobe's Concurrency Monitoring API, version 2, for one player. */
export function createConcurrencyService(settings: ConcurrencySettings): ConcurrencyService {
  const send = createTransport(settings)
  // A session whose answer was lost still takes a place. This mark finds it again.
  const playerId = Math.random().toString(36).slice(2)
  const isOwn = (listed: ListedStream): boolean => listed.playerId === playerId

  /** The newest is last. */
  async function listOwn({ providerId, userId }: Subscriber, signal: AbortSignal): Promise<ListedStream[]> {
    const response = await send({ method: 'GET', path: ['runningStreams', providerId, userId] }, signal)
    const running = runningStreamsIn(bodyOf(response))
    if (!running) throw unexpected(response)
    return running.filter(isOwn)
  }

  async function readSessionId(response: HttpResponse, subscriber: Subscriber, signal: AbortSignal): Promise<string> {
    // A browser shows `Location` only if the service lets it.
    const location = headerOf(response, 'location')?.trim().split('/').pop()
    const sessionId = location || (await listOwn(subscriber, signal)).pop()?.sessionId
    if (!sessionId) throw unexpected(response)
    return sessionId
  }

  async function readBlock(response: HttpResponse, subscriber: Subscriber, signal: AbortSignal): Promise<Verdict> {
    const conflicts = conflictsIn(bodyOf(response))
    // Under some rules, a conflict comes without its metadata.
    const isUnmarked = conflicts.some((listed) => !listed.playerId && !Object.keys(listed.stream.metadata).length)
    const own = codesOf(isUnmarked ? await listOwn(subscriber, signal).catch(() => []) : conflicts.filter(isOwn))
    return {
      kind: 'blocked',
      streams: conflicts
        .map(({ stream }) => stream)
        .filter(({ terminationCode = '' }) => !own.includes(terminationCode)),
      strays: codesOf(conflicts).filter((code) => own.includes(code)),
    }
  }

  async function nameMissingMetadata({ metadata }: Claim, signal: AbortSignal): Promise<never> {
    const needed = await send({ method: 'GET', path: ['metadata'] }, signal).then(bodyOf, () => [])
    const missing = namesIn(needed).filter((name) => (metadata[name] ?? '') === '')
    throw misconfigured(`needs more metadata${missing.length ? `: ${missing.join(', ')}` : ''}. Pass it to play.`, 400)
  }

  async function close(subscriber: Subscriber, sessionId: string, signal: AbortSignal): Promise<void> {
    const response = await send({ method: 'DELETE', path: [...sessionsOf(subscriber), sessionId] }, signal)
    if (!isAccepted(response) && !isGone(response)) throw unexpected(response)
  }

  return {
    async open(claim, terminationCodes, signal) {
      const { subscriber, metadata } = claim
      const given = Object.entries(metadata).map(([name, value]) => [name, String(value ?? '')])
      const form = { ...Object.fromEntries(given), [PLAYER_ID]: playerId }
      const headers = terminationCodes.length ? { 'X-Terminate': terminationCodes.join(',') } : undefined
      const response = await send({ method: 'POST', path: sessionsOf(subscriber), form, headers }, signal)
      if (response.status === 409) return readBlock(response, subscriber, signal)
      if (response.status === 400 && asksForMetadata(bodyOf(response))) return nameMissingMetadata(claim, signal)
      if (!isAccepted(response)) throw unexpected(response)
      const sessionId = await readSessionId(response, subscriber, signal)
      return { kind: 'granted', sessionId, lifetimeMs: spanOf(response) }
    },
    async renew(subscriber, sessionId, signal) {
      const response = await send({ method: 'POST', path: [...sessionsOf(subscriber), sessionId], form: {} }, signal)
      if (isAccepted(response)) return { kind: 'granted', sessionId, lifetimeMs: spanOf(response) }
      if (response.status === 409) return readBlock(response, subscriber, signal)
      if (!isGone(response)) throw unexpected(response)
      const streams = terminatorsIn(bodyOf(response))
      return streams ? { kind: 'takenOver', streams } : { kind: 'lapsed' }
    },
    close,
    async closeStrays(subscriber, heldSessionId, signal) {
      for (const { sessionId } of await listOwn(subscriber, signal)) {
        if (sessionId && sessionId !== heldSessionId) await close(subscriber, sessionId, signal)
      }
    },
  }
}
