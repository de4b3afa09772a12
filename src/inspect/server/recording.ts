import * as v from 'valibot'
import { LISTS, RELAY_VERSION, type RelayMessage } from '../relay/protocol.ts'
import { EMPTY_TRACE, type Trace } from '../trace/trace.ts'
import { findDamage } from '../trace/validate.ts'
import { Refusal } from './refusal.ts'

/** For each device. One recorder holds 3 MB of entries at most. */
export const MAX_CHARACTERS = 8_000_000

/** The copy of one recorder's trace. */
export interface Recording {
  id: string
  sender: string
  sequence: number
  parts: Map<string, { value: unknown; size: number }>
  trace: Trace
  size: number
}

const label = v.pipe(v.string(), v.maxLength(80))
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
const place = v.pipe(v.string(), v.regex(new RegExp(`^(?:${LISTS.join('|')})/(?:0|[1-9]\\d{0,14})$`)))
const MESSAGE: v.GenericSchema<RelayMessage> = v.object({
  version: v.literal(RELAY_VERSION),
  sender: label,
  sequence: count,
  isFirst: v.boolean(),
  recording: v.optional(label),
  name: v.optional(label),
  now: v.pipe(v.number(), v.finite()),
  dropped: count,
  remove: v.array(place),
  put: v.record(place, v.unknown()),
})

export function parseMessage(json: string): RelayMessage {
  let value: unknown
  try {
    value = JSON.parse(json)
  } catch {
    throw new Refusal(400, 'The message is not JSON.')
  }
  const result = v.safeParse(MESSAGE, value, { abortEarly: true })
  if (result.success) return result.output
  const field = String(result.issues[0].path?.[0]?.key ?? 'form')
  const fix = field === 'version' ? ' Use the same release of tve-enabler on both sides.' : ''
  throw new Refusal(400, `The message's ${field} is wrong.${fix}`)
}

/** The recording after a message. The one that was held stays as it is, also when the message is refused. */
export function applyMessage(held: Recording | undefined, message: RelayMessage): Recording {
  const { sender, sequence, dropped, remove, put } = message
  if (held && !remove.length && !Object.keys(put).length) return { ...held, sequence }
  const parts = new Map(held?.parts)
  for (const place of remove) parts.delete(place)
  for (const [place, value] of Object.entries(put)) parts.set(place, { value, size: sizeOf(value) })
  const size = [...parts.values()].reduce((sum, part) => sum + part.size, 0)
  if (size > MAX_CHARACTERS) throw new Refusal(413, `The trace is over the limit of ${MAX_CHARACTERS} characters.`)

  const listOf = (list: string): unknown[] =>
    [...parts]
      .filter(([place]) => place.startsWith(`${list}/`))
      .map(([place, { value }]) => ({ order: Number(place.slice(list.length + 1)), value }))
      .sort((a, b) => a.order - b.order)
      .map(({ value }) => value)
  const trace: Trace = { ...EMPTY_TRACE, dropped, ...Object.fromEntries(LISTS.map((list) => [list, listOf(list)])) }
  const damage = findDamage(trace)
  if (damage) throw new Refusal(400, `The trace is damaged: ${damage}.`)
  return { id: message.recording ?? sender, sender, sequence, parts, trace, size }
}

function sizeOf(value: unknown): number {
  try {
    return JSON.stringify(value).length
  } catch {
    throw new Refusal(400, 'The message is nested too deeply.')
  }
}
