import type { Ports, TokenStore } from './ports.ts'
import { select, type Change, type SignInRecord } from './records.ts'

// A logout is final, also for work that is in flight in another tab. The store counts its logouts, and work that began
// under another count signs nobody in.

export const logoutCount = (records: readonly SignInRecord[]): number => select(records, 'logout')[0]?.count ?? 0

/** The returned function tells whether anyone has logged out since now. */
export function watchForLogout(store: TokenStore): () => boolean {
  const count = logoutCount(store.read().records)
  return () => logoutCount(store.read().records) !== count
}

/** The same ports, except that each change to the sign-in records is void once anyone has logged out since now. */
export function untilLogout(ports: Ports): Ports {
  const { store } = ports
  const count = logoutCount(store.read().records)
  const fence =
    (change: Change): Change =>
    (records, device) =>
      logoutCount(records) === count ? change(records, device) : records
  return {
    ...ports,
    store: {
      ...store,
      update: (change) => store.update(fence(change)),
      commit: (change) => store.commit(fence(change)),
    },
  }
}
