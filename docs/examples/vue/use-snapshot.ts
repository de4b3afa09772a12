import type { AccessEnabler, Snapshot } from 'tve-enabler'
import { onMounted, onUnmounted, shallowRef, type Ref } from 'vue'

export function useSnapshot(tv: AccessEnabler): Readonly<Ref<Snapshot>> {
  const snapshot = shallowRef(tv.getSnapshot())
  let unsubscribe: (() => void) | undefined
  // A server never mounts or unmounts, so a subscription made any earlier would leak there.
  onMounted(() => (unsubscribe = tv.subscribe((next) => (snapshot.value = next))))
  onUnmounted(() => unsubscribe?.())
  return snapshot
}
