import { useSyncExternalStore } from 'react'
import type { AccessEnabler, Snapshot } from 'tve-enabler'

const ON_THE_SERVER: Snapshot = { status: 'idle' }

export function useSnapshot(tv: AccessEnabler): Snapshot {
  return useSyncExternalStore(tv.subscribe, tv.getSnapshot, () => ON_THE_SERVER)
}
