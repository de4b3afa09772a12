import { atMost } from './waiting.ts'

/** Longer than Testing Library's `findBy` waits for an element. */
const GRACE_MS = 1500

const underWay = new Set<Promise<void>>()
const postponed: (() => Promise<unknown>)[] = []

/** Notes what an abandoned run still has under way. A click that has begun cannot be called back, only waited out. */
export function leaveBehind(work: Promise<unknown>): void {
  const ended: Promise<void> = atMost(GRACE_MS, work).then(() => void underWay.delete(ended))
  underWay.add(ended)
}

/** Puts off a cleanup until just before the next run, when it can disturb no other test. */
export function leaveForNextRun(cleanUp: () => Promise<unknown>): void {
  postponed.push(cleanUp)
}

export async function leftoversEnded(): Promise<void> {
  await Promise.all(underWay)
  for (const cleanUp of postponed.splice(0)) await atMost(GRACE_MS, cleanUp())
}
