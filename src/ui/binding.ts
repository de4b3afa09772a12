import { invalidArgument } from '../../machines/domain/errors.ts'
import type { StreamMetadata } from '../../machines/domain/streams.ts'
import type { Snapshot } from '../../machines/domain/types.ts'
import type { PlaybackSnapshot } from '../../machines/playback/types.ts'
import type { AccessEnabler } from '../client/types.ts'
import type { Playback, PlaybackOptions } from '../playback/types.ts'

// What the bindings for React and Vue share.

/** Either client. */
export type Client = Omit<AccessEnabler, 'actor'>

/** What a component can do with its playback. */
export type PlaybackActions = Pick<Playback, 'play' | 'stop' | 'takeOver'>

/** The options of `usePlayback`. `concurrency`, `clock` and `inspect` are read when the component mounts. */
export interface UsePlaybackOptions<Resource = string | undefined> extends PlaybackOptions {
  /** Plays as the component mounts and whenever this changes, and stops when it is taken away. */
  resource?: Resource
  /** Goes with `resource`. */
  metadata?: StreamMetadata
}

/** What a server renders, and so what a page hydrates from. */
export const IDLE = Object.freeze({ status: 'idle' }) satisfies Snapshot & PlaybackSnapshot

export function requireClient(client: Client | null | undefined, provider: string): Client {
  if (!client) throw invalidArgument(`There is no client here. Put ${provider} in a component above this one.`)
  return client
}
