import { shallowRef, toValue, type MaybeRefOrGetter, type Ref } from 'vue'
import type { PlaybackSnapshot } from '../../machines/playback/types.ts'
import { IDLE, type PlaybackActions, type UsePlaybackOptions } from '../ui/binding.ts'
import { createMountedPlayback } from '../ui/mounted-playback.ts'
import { useAccessEnabler, whileMounted } from './composables.ts'

/**
 * A playback that lives as long as the component: a ref of its snapshot, with `play`, `stop` and `takeOver`.
 *
 * @example
 * const playback = usePlayback({ resource: () => props.channel, onAuthorization: startVideo })
 */
export function usePlayback(
  options: UsePlaybackOptions<MaybeRefOrGetter<string | undefined>>,
): Readonly<Ref<PlaybackSnapshot & PlaybackActions>> {
  const client = useAccessEnabler()
  const { actions, mount, autoplay } = createMountedPlayback()
  const playback = shallowRef<PlaybackSnapshot & PlaybackActions>({ ...IDLE, ...actions })
  const show = (snapshot: PlaybackSnapshot): void => void (playback.value = { ...snapshot, ...actions })
  whileMounted(
    () => client,
    () => mount(client, () => options, show),
  )
  whileMounted(
    () => toValue(options.resource),
    (resource) => {
      if (!resource) return
      autoplay(resource, options.metadata)
      // Another resource is a successor, which the stream waits for.
      return () => void (toValue(options.resource) || actions.stop())
    },
  )
  return playback
}
