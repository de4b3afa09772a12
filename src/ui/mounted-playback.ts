import type { PlaybackSnapshot } from '../../machines/playback/types.ts'
import { createPlayback } from '../playback/playback.ts'
import type { Playback } from '../playback/types.ts'
import { IDLE, type Client, type PlaybackActions, type UsePlaybackOptions } from './binding.ts'

/** A playback that exists while its component is mounted, behind methods that last as long as the component. */
export interface MountedPlayback {
  actions: PlaybackActions
  /** Returns the function that unmounts. The options are read anew for each stream. */
  mount(
    client: Client,
    getOptions: () => UsePlaybackOptions<unknown>,
    show: (snapshot: PlaybackSnapshot) => void,
  ): () => void
  autoplay: Playback['autoplay']
}

export function createMountedPlayback(): MountedPlayback {
  let playback: Playback | undefined
  /** A child's effect runs before its parent's, and may ask for a play first. */
  let early: Parameters<Playback['play']> | undefined
  return {
    actions: {
      play: (...given) => (playback ? playback.play(...given) : void (early = given)),
      stop: () => (playback ? playback.stop() : (early = undefined)),
      takeOver: (streams) => playback?.takeOver(streams),
    },
    autoplay: (resource, metadata) => playback?.autoplay(resource, metadata),
    mount(client, getOptions, show) {
      const { resource, metadata, ...options } = getOptions()
      const mounted = (playback = createPlayback(client, {
        ...options,
        onAuthorization: options.onAuthorization && ((...given) => getOptions().onAuthorization(...given)),
      }))
      if (early) mounted.play(...early)
      early = undefined
      const unsubscribe = mounted.subscribe(show)
      return () => {
        playback = undefined
        unsubscribe()
        mounted.dispose()
        show(IDLE)
      }
    },
  }
}
