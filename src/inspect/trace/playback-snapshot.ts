import { fieldOf, type TraceData, type TraceStep } from './trace.ts'

/**
 * What `playback.getSnapshot()` gave after a step of the playback machine, as far as a trace holds it. The machine keeps
 * no snapshot of its own, so this reads its states and context as `describePlayback` does.
 */
export function playbackSnapshotOf({ states, context }: TraceStep): TraceData | undefined {
  if (states[0] !== 'playback') return undefined
  const isIn = (name: string): boolean => states.some((id) => id.endsWith(`.${name}`))
  const field = (...path: string[]): TraceData => fieldOf(context, ...path) ?? null
  const [asked, streamed] = [field('play', 'resource'), field('stream', 'resource')]
  const playing = isIn('starting') ? null : streamed
  if (isIn('blocked')) return { status: 'blocked', resource: asked, playing, streams: field('streams') }
  if (asked || streamed !== playing) return { status: 'authorizing', resource: asked ?? streamed, playing }
  if (!playing) return field('outcome') ?? { status: 'idle' }
  return {
    status: 'playing',
    resource: playing,
    playing,
    error: field('outcome', 'error'),
    refused: field('outcome', 'resource'),
  }
}
