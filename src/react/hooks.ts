import { useMemo, useSyncExternalStore } from 'react'
import type { Clock } from '../../machines/domain/platform.ts'
import type { Snapshot } from '../../machines/domain/types.ts'
import { IDLE } from '../ui/binding.ts'
import { watchCountdown } from '../ui/countdown.ts'
import { blankGuide, watchGuide, type GuideEntry } from '../ui/guide.ts'
import { useAccessEnabler } from './provider.ts'

/** The latest value that `watch` has given. On a server, and until it gives one, that is `initial`. */
function useWatched<Value>(
  initial: () => Value,
  watch: (show: (value: Value) => void) => () => void,
  inputs: readonly unknown[],
): Value {
  const { subscribe, get, getInitial } = useMemo(() => {
    const first = initial()
    let latest = first
    return {
      get: () => latest,
      getInitial: () => first,
      subscribe: (onChange: () => void) =>
        watch((value) => {
          latest = value
          onChange()
        }),
    }
  }, inputs)
  return useSyncExternalStore(subscribe, get, getInitial)
}

/** The client's snapshot. It is `idle` on a server and while a page hydrates. */
export function useSnapshot(): Snapshot {
  const { subscribe, getSnapshot } = useAccessEnabler()
  return useSyncExternalStore(subscribe, getSnapshot, () => IDLE)
}

/** A guide's padlocks, in the order asked. They follow each change of sign-in. The list may be a new array each time. */
export function useGuide(resources: readonly string[]): readonly GuideEntry[] {
  const client = useAccessEnabler()
  return useWatched<readonly GuideEntry[]>(
    () => blankGuide(resources),
    (show) => watchGuide(client, resources, show),
    [client, JSON.stringify(resources)],
  )
}

/** The whole seconds left until an instant, such as a code's `expiresAt`. `undefined` without one, and on a server. */
export const useCountdown = (until: number | undefined, clock?: Clock): number | undefined =>
  useWatched<number | undefined>(
    () => undefined,
    (show) => (until === undefined ? () => {} : watchCountdown(until, show, clock)),
    [until, clock],
  )
