import type { HttpResponse } from '../../../machines/domain/platform.ts'
import { digest, keyOf, remember, type Service } from './state.ts'
import type { Stream } from './stream-state.ts'
import { formBody, fromBase64, json, type Call } from './wire.ts'

// Concurrency Monitoring: how many streams one subscription plays at once.

export const APPLICATION_ID = 'sandbox-app'

/** Each `*` is a parameter: the provider, the subscriber and the session. */
export const STREAM_ROUTES = {
  streamMetadata: 'GET v2/metadata',
  startStream: 'POST v2/sessions/*/*',
  heartbeat: 'POST v2/sessions/*/*/*',
  endStream: 'DELETE v2/sessions/*/*/*',
  runningStreams: 'GET v2/runningStreams/*/*',
}

type StreamEndpoint = keyof typeof STREAM_ROUTES

export const isStreamEndpoint = (endpoint: string): endpoint is StreamEndpoint => endpoint in STREAM_ROUTES

type Owner = Pick<Stream, 'providerId' | 'subject'>

const CALLS_A_MINUTE = 200
const FIXED = ['package', 'channel', 'platform', 'assetId', 'idp', 'mvpd', 'hba_status', 'hba', 'mobileDevice']
const APPLICATION_NAME = 'Sandbox application'

export const upstreamUserId = (providerId: string, accountId: string): string =>
  digest(keyOf('upstream', providerId, accountId)).slice(0, 24)

export const isRunning = (service: Service, stream: Stream): boolean =>
  !stream.isEnded && service.clock.now() < stream.expiresAt

const belongsTo = (stream: Stream, owner: Owner): boolean =>
  stream.providerId === owner.providerId && stream.subject === owner.subject

/** Oldest first. */
export const streamsOf = (service: Service, owner: Owner): Stream[] =>
  [...service.streams.sessions.values()].filter((stream) => belongsTo(stream, owner) && isRunning(service, stream))

/** The running streams that count against the same limit as this one. */
export function rivalsOf(service: Service, stream: Stream): Stream[] {
  const { per } = service.streams
  return streamsOf(service, stream).filter((other) => !per || other.metadata[per] === stream.metadata[per])
}

export function newStream(service: Service, owner: Owner, metadata: Stream['metadata']): Stream {
  const [id, startedAt] = [service.newId(), service.clock.now()]
  const expiresAt = startedAt + service.world.lifetimes.stream
  return { ...owner, id, terminationCode: digest(id).slice(0, 8), metadata, startedAt, expiresAt }
}

/** Starts the stream in place of the others, or changes nothing if that leaves no room. */
export function admit(service: Service, stream: Stream, replaced: Stream[]): boolean {
  if (rivalsOf(service, stream).filter((rival) => !replaced.includes(rival)).length >= service.streams.limit)
    return false
  for (const other of replaced) Object.assign(other, { isEnded: true, terminator: stream })
  if (replaced.length) stream.metadata.superseded = replaced.map((other) => other.terminationCode).join(',')
  remember(service.streams.sessions, stream.id, stream)
  return true
}

const httpDate = (time: number): string => new Date(time).toUTCString()

const bare = (status: number, headers: Record<string, string> = {}): HttpResponse => ({ status, headers, body: '' })

const summary = ({ metadata, startedAt }: Stream): object => ({
  channel: metadata.channel ?? 'Unknown',
  startedAt: new Date(startedAt).toISOString(),
  deviceName: metadata.deviceName ?? 'Unknown',
  applicationName: metadata.applicationName ?? APPLICATION_NAME,
})

function violation(service: Service, rivals: Stream[]): HttpResponse {
  const { limit } = service.streams
  const conflicts = rivals.map((rival) => [
    rival.id,
    [{ terminationCode: rival.terminationCode, metadata: rival.metadata, ...summary(rival) }],
  ])
  const advice = {
    type: 'rule-violation',
    message: 'This subscription is playing as many streams as it may.',
    policyName: 'sandbox-policy',
    ruleName: `At most ${limit}`,
    threshold: limit + 1,
    conflicts: Object.fromEntries(conflicts),
  }
  return json(409, { associatedAdvice: [advice], obligations: [] })
}

function gone({ terminator }: Stream): HttpResponse {
  if (!terminator) return bare(410)
  const advice = { type: 'remote-termination', message: 'Another device took over.', terminator: summary(terminator) }
  return json(410, { associatedAdvice: [advice], obligations: [] })
}

const metadataOf = (call: Call): Stream['metadata'] =>
  Object.fromEntries([...call.url.searchParams, ...(formBody(call) ?? [])])

function start(service: Service, call: Call, owner: Owner): HttpResponse {
  const stream = newStream(service, owner, metadataOf(call))
  const { per } = service.streams
  if (per && !stream.metadata[per]) {
    const refresh = { namespace: 'adobe.primetime.cm', action: 'refresh', arguments: ['metadata'] }
    return json(400, { associatedAdvice: [], obligations: [refresh] })
  }
  const codes = (call.headers['x-terminate'] ?? '').split(',').map((code) => code.trim())
  const replaced = streamsOf(service, owner).filter(({ terminationCode }) => codes.includes(terminationCode))
  if (!admit(service, stream, replaced)) return violation(service, rivalsOf(service, stream))
  return bare(202, { location: stream.id, expires: httpDate(stream.expiresAt) })
}

function heartbeat(service: Service, call: Call, stream: Stream): HttpResponse {
  const metadata = metadataOf(call)
  const changed = FIXED.find((name) => new Set([stream.metadata[name], metadata[name], undefined]).size > 2)
  if (changed) return json(400, { message: `${changed} cannot change within a session.` })
  // When the limit has been lowered, the oldest streams keep their places.
  const older = rivalsOf(service, stream)
  older.length = older.indexOf(stream)
  if (older.length >= service.streams.limit) return violation(service, older)
  Object.assign(stream.metadata, metadata)
  stream.expiresAt = service.clock.now() + service.world.lifetimes.stream
  return bare(202, { expires: httpDate(stream.expiresAt) })
}

function list(service: Service, owner: Owner): HttpResponse {
  const streams = streamsOf(service, owner)
  const runningStreams = streams.map(({ id, startedAt, terminationCode, metadata }) => ({
    sessionId: id,
    startTime: startedAt,
    applicationId: APPLICATION_ID,
    applicationName: APPLICATION_NAME,
    terminationCode,
    metadata,
  }))
  const answer = json(200, { runningStreams, otherStreams: 0 })
  const firstEnd = Math.min(...streams.map(({ expiresAt }) => expiresAt))
  if (firstEnd < Infinity) answer.headers.expires = httpDate(firstEnd)
  return answer
}

function throttle(service: Service, key: string): HttpResponse | undefined {
  const now = service.clock.now()
  const known = service.streams.calls.get(key)
  const minute = known && now < known.until ? known : { count: 0, until: now + 60_000 }
  remember(service.streams.calls, key, minute)
  // A date has no milliseconds, and must not invite a call that comes too early.
  return ++minute.count > CALLS_A_MINUTE ? bare(429, { expires: httpDate(minute.until + 999) }) : undefined
}

function act(service: Service, call: Call, endpoint: StreamEndpoint, parameters: string[]): HttpResponse {
  if (fromBase64(/^Basic (.+)/i.exec(call.headers.authorization ?? '')?.[1]) !== `${APPLICATION_ID}:`) return bare(401)
  const [providerId = '', subject = '', sessionId = ''] = parameters
  const owner = { providerId, subject }
  if (endpoint === 'streamMetadata') return json(200, service.streams.per ? [service.streams.per] : [])
  if (endpoint === 'runningStreams') return list(service, owner)

  const refusal = throttle(service, keyOf(subject, sessionId))
  if (refusal) return refusal
  if (endpoint === 'startStream') return start(service, call, owner)
  const stream = service.streams.sessions.get(sessionId)
  if (!stream || !belongsTo(stream, owner)) return bare(404)
  if (!isRunning(service, stream)) return gone(stream)
  if (endpoint === 'heartbeat') return heartbeat(service, call, stream)
  stream.isEnded = true
  return bare(202)
}

export function answerStreamCall(
  service: Service,
  call: Call,
  endpoint: StreamEndpoint,
  parameters: string[],
): HttpResponse {
  const answer = act(service, call, endpoint, parameters)
  return { ...answer, headers: { ...answer.headers, date: httpDate(service.clock.now()), 'cache-control': 'no-store' } }
}
