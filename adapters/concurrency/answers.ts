import type { HttpResponse } from '../../machines/domain/platform.ts'
import type { OtherStream } from '../../machines/domain/streams.ts'
import { anyObject, isObject, lenient, text } from '../shape.ts'

// Adobe's pages show each of these bodies in two shapes, so every field is optional and nothing here throws.

/** The metadata by which a player knows its own sessions. */
export const PLAYER_ID = 'playerId'

const USUAL_SPAN_MS = 60_000
const SHORTEST_SPAN_MS = 2000
const LONGEST_SPAN_MS = 15 * 60_000

export interface ListedStream {
  stream: OtherStream
  sessionId?: string
  playerId?: string
}

const fieldsOf = (value: unknown): Record<string, unknown> => lenient(anyObject)(value) ?? {}
const listOf = (value: unknown): unknown[] => (value == null ? [] : [value].flat())
const textOf = lenient(text)

export const headerOf = ({ headers }: HttpResponse, name: string): string | undefined =>
  Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1]

/** How long until `Expires`, by the service's own clock. A browser may hide either header. */
export function spanOf(response: HttpResponse): number {
  const timeOf = (name: string): number => Date.parse(headerOf(response, name) ?? '')
  const span = timeOf('expires') - timeOf('date')
  return span > 0 ? Math.min(Math.max(span, SHORTEST_SPAN_MS), LONGEST_SPAN_MS) : USUAL_SPAN_MS
}

export function bodyOf({ body }: HttpResponse): unknown {
  try {
    const parsed: unknown = JSON.parse(String(body).trim())
    return fieldsOf(parsed).evaluationResult ?? fieldsOf(parsed).data ?? parsed
  } catch {
    return undefined
  }
}

function readStream(value: unknown): ListedStream {
  const fields = fieldsOf(value)
  const pairs = Object.entries(fieldsOf(fields.metadata)).filter(([, entry]) => typeof entry !== 'object')
  const { [PLAYER_ID]: playerId, ...metadata } = Object.fromEntries(pairs.map(([name, entry]) => [name, String(entry)]))
  const named = (name: string): string | undefined =>
    [textOf(fields[name]), metadata[name]].find((given) => given && given !== 'Unknown')
  const stream = {
    terminationCode: textOf(fields.terminationCode),
    deviceName: named('deviceName'),
    applicationName: named('applicationName'),
    channel: named('channel'),
    startedAt: Date.parse(String(fields.startedAt)) || undefined,
  }
  const known = Object.fromEntries(Object.entries(stream).filter(([, entry]) => entry))
  return { stream: { ...known, metadata }, sessionId: textOf(fields.sessionId), playerId }
}

const adviceIn = (body: unknown): Record<string, unknown>[] =>
  listOf(fieldsOf(body).associatedAdvice).map((advice) => ({
    ...fieldsOf(fieldsOf(advice).attributes),
    ...fieldsOf(advice),
  }))

/** Each stream once, though it may break several rules. */
export function conflictsIn(body: unknown): ListedStream[] {
  const listed = adviceIn(body)
    .flatMap(({ conflicts }) => (isObject(conflicts) ? Object.values(conflicts).flat() : listOf(conflicts)))
    .map(readStream)
    .filter(({ stream }) => stream.terminationCode)
  return [...new Map(listed.map((entry) => [entry.stream.terminationCode, entry])).values()]
}

/** The streams that took a session's place, as far as they are described, or nothing if it merely lapsed. */
export function terminatorsIn(body: unknown): OtherStream[] | undefined {
  const advice = adviceIn(body).find(({ type, adviceType }) => (type ?? adviceType) === 'remote-termination')
  return advice && listOf(advice.terminator).map((terminator) => readStream(terminator).stream)
}

export function runningStreamsIn(body: unknown): ListedStream[] | undefined {
  const { runningStreams } = fieldsOf(body)
  return Array.isArray(runningStreams) ? runningStreams.map(readStream) : undefined
}

export const asksForMetadata = (body: unknown): boolean =>
  listOf(fieldsOf(body).obligations).some((obligation) => listOf(fieldsOf(obligation).arguments).includes('metadata'))

export const namesIn = (body: unknown): string[] => listOf(body).flatMap((name) => textOf(name) ?? [])
