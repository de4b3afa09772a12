import { nanoid } from 'nanoid'
import type { EntitlementService } from '../../../machines/domain/ports.ts'
import type { Visit } from '../visit.ts'
import { GaveWay, toTurnRule } from './pacer.ts'

export const POLL_INTERVAL_MS = 3000

/** Polls together stay under an address's pace, so that the others have turns to spare. */
const TURNS_BETWEEN_POLLS = 1.25
/** However many devices poll at one address, each tries again after this. */
const LONGEST_ROUND_MS = 120_000

/**
 * The devices at one address poll in rotation. One that had to give way comes back ahead of those that had their turn.
 * Resolves to the wait for this device's next poll.
 */
async function bookNextPoll({ scope: { store, settings, network } }: Visit, gaveWay: boolean): Promise<number> {
  if (!settings.pacing) return POLL_INTERVAL_MS
  const intervalMs = settings.pacing.intervalMs * TURNS_BETWEEN_POLLS
  const rule = toTurnRule({ burst: 1, intervalMs }, LONGEST_ROUND_MS)
  const roundMs = await store.bookTurn(`pace:${network}:polls`, rule)
  const waitMs = gaveWay ? await store.bookTurn(`pace:${network}:missed-polls`, rule) : roundMs
  return Math.min(Math.max(waitMs, POLL_INTERVAL_MS), LONGEST_ROUND_MS)
}

/** A poll that comes before its time, on any instance, or that must give way, hears that the login is still pending. */
export const withSpacedPolls = (visit: Visit, service: EntitlementService): EntitlementService => ({
  ...service,
  async getProfilesForCode(...given) {
    const { store } = visit.scope
    const [key, holder] = [`${visit.device.key}:poll:${visit.requestorId}`, nanoid()]
    if (await store.lease(key, holder, POLL_INTERVAL_MS)) return []
    let gaveWay = false
    try {
      return await service.getProfilesForCode(...given)
    } catch (error) {
      gaveWay = error instanceof GaveWay
      if (gaveWay) return []
      throw error
    } finally {
      await store.lease(key, holder, await bookNextPoll(visit, gaveWay))
    }
  },
})
