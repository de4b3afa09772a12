import { useEffect, useMemo, useRef, useState } from 'react'
import type { PlaybackSnapshot } from '../../machines/playback/types.ts'
import { IDLE, type PlaybackActions, type UsePlaybackOptions } from '../ui/binding.ts'
import { createMountedPlayback } from '../ui/mounted-playback.ts'
import { useAccessEnabler, useEarlyEffect } from './provider.ts'

/**
 * A playback that lives as long as the component: its snapshot, with `play`, `stop` and `takeOver`.
 *
 * @example
 * const { status, error, reason } = usePlayback({ resource: channel, onAuthorization: startVideo })
 */
export function usePlayback(options: UsePlaybackOptions): PlaybackSnapshot & PlaybackActions {
  const client = useAccessEnabler()
  const [{ actions, mount, autoplay }] = useState(createMountedPlayback)
  const [snapshot, setSnapshot] = useState<PlaybackSnapshot>(IDLE)
  const latest = useRef(options)
  useEarlyEffect(() => void (latest.current = options))
  useEffect(() => mount(client, () => latest.current, setSnapshot), [client, mount])

  const { resource } = options
  useEffect(() => {
    if (!resource) return
    autoplay(resource, latest.current.metadata)
    // Another resource is a successor, which the stream waits for.
    return () => void (latest.current.resource || actions.stop())
  }, [client, resource, autoplay, actions])

  return useMemo(() => ({ ...snapshot, ...actions }), [snapshot, actions])
}
