import type { PlaybackContext } from './context.ts'
import type { PlaybackSnapshot } from './types.ts'

interface PlaybackState {
  context: PlaybackContext
  hasTag(tag: 'starting' | 'blocked'): boolean
}

function describe(state: PlaybackState): PlaybackSnapshot {
  const { play, streams, stream, outcome } = state.context
  const playing = state.hasTag('starting') ? undefined : stream?.resource
  if (state.hasTag('blocked'))
    return { status: 'blocked', resource: play?.resource, playing, reason: 'streamLimit', streams }
  const asked = play ?? (playing ? undefined : stream)
  if (asked) return { status: 'authorizing', resource: asked.resource, playing }
  if (playing)
    return { status: 'playing', resource: playing, playing, error: outcome?.error, refused: outcome?.resource }
  return outcome ?? { status: 'idle' }
}

/** What the app sees of the playback machine. */
export const describePlayback = (state: PlaybackState): PlaybackSnapshot => JSON.parse(JSON.stringify(describe(state)))
