/**
 * Runs the app's code after the machines have finished their step, so that it can call back in, and so that its
 * throw harms nobody else.
 */
export const later = (run: () => unknown, onThrow: (thrown: unknown) => void): void =>
  void Promise.resolve().then(run).catch(onThrow)

export function logThrow(thrown: unknown): void {
  // An engine that a native app embeds may have no console.
  if (typeof console !== 'undefined') console.error(thrown)
}

export interface Listeners<Snapshot> {
  subscribe(listener: (snapshot: Snapshot) => void): () => void
  /** Tells each listener soon, if the snapshot is then another than it last saw. A state that lasts no time is skipped. */
  refresh(): void
  clear(): void
}

export function createListeners<Snapshot>(
  getSnapshot: () => Snapshot,
  onThrow: (thrown: unknown) => void,
): Listeners<Snapshot> {
  const updaters = new Set<() => void>()
  return {
    subscribe(listener) {
      let seen: Snapshot | undefined
      const update = (): void => {
        if (seen === getSnapshot()) return
        seen = getSnapshot()
        try {
          listener(seen)
        } catch (thrown) {
          onThrow(thrown)
        }
      }
      updaters.add(update)
      update()
      return () => void updaters.delete(update)
    },
    refresh: () => later(() => updaters.forEach((update) => update()), onThrow),
    clear: () => updaters.clear(),
  }
}
