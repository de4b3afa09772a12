import { importTrace } from '../../inspect/trace/import.ts'
import type { Trace } from '../../inspect/trace/trace.ts'
import type { Graph } from '../plan/graph.ts'
import { CLIENT_CHARTS } from '../run/client.ts'
import { episodesOf } from './episodes.ts'
import { retell, type Retold } from './retell.ts'
import { signalsOf } from './signals.ts'

/** A trace, its text, or the bytes of its file. */
export type TraceSource = Trace | string | Uint8Array | ArrayBuffer

const isFile = (source: TraceSource): source is Exclude<TraceSource, Trace> =>
  typeof source === 'string' || typeof (source as Uint8Array | undefined)?.byteLength === 'number'

function readTrace(source: TraceSource): Trace {
  if (isFile(source)) return importTrace(source)
  if (typeof source !== 'object' || !source) throw new TypeError('fromTrace takes a trace, its text or its bytes.')
  return importTrace(JSON.stringify(source))
}

function clockOf(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000))
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
}

/** Each note once, with its first time. A trace is a stranger's text, so no control character is left in it. */
function listed(notes: Retold['notes'], began: number): string[] {
  return [...new Set(notes.map(({ text }) => text))].map((text) => {
    const [first, ...more] = notes.filter((note) => note.text === text)
    const when = `at ${clockOf((first?.time ?? began) - began)}${more.length ? `, and ${more.length} more` : ''}`
    return `${text.replace(/[\p{Cc}\p{Cf}]+/gu, ' ')} (${when})`
  })
}

/** The steps that do again what the trace's viewer did, and all of it that they leave out. */
export function stepsOfTrace(source: TraceSource, graph: Graph): { steps: string[]; unexpressed: string[] } {
  const signals = signalsOf(readTrace(source), CLIENT_CHARTS)
  const episodes = episodesOf(signals)
  const last = signals.filter((signal) => signal.kind === 'shown').at(-1)
  if (!episodes[0] || !last) {
    throw new TypeError("The trace holds no step of a client. Give the recorder's inspect to the client's options.")
  }
  const { steps, notes, status } = retell(graph, episodes)
  const ending = `the status ${last.shown.status}`
  if (status !== last.shown.status && notes.at(-1)?.text !== ending) notes.push({ text: ending, time: last.time })
  return { steps: steps.length ? steps : ['launch'], unexpressed: listed(notes, episodes[0].time) }
}
