import { spread, tryLater, type Refusal } from '../refusal.ts'
import type { Settings } from '../settings.ts'
import type { Report } from './events.ts'

/** The last part of each cap on requests is kept for viewers who wait for one thing. */
const SHARE_OPEN_TO_ALL = 0.75
/** The cap on open requests bounds these, and so large uploads cannot crowd a play out. */
const SMALL_BODY_BYTES = 16 * 1024
/** How much each request moves the mean of how long one stays open. */
const WEIGHT_OF_LATEST = 0.1

export interface Caller {
  network: string
  /** The hash of its secret, which nobody has checked yet. */
  device?: string
  /** A viewer has pressed something, and waits for this answer. */
  isUrgent: boolean
}

/** One open request's part of the caps. */
export interface Seat {
  /** Says how large the body is by now. It throws a refusal when there is no room for that. */
  holdBody(bytes: number): void
  leave(): void
}

export interface Admission {
  /** Throws a refusal when there is no room. */
  enter(caller: Caller): Seat
  openRequests(): number
  bodyBytes(): number
}

interface Holdings {
  requests: number
  bytes: number
  /** How long one of its requests stays open, on average. */
  usualMs: number
}

type Cap = `openRequests${'' | 'PerAddress' | 'PerDevice'}` | `bodyBytes${'' | 'PerAddress'}`

const MESSAGES: Record<Cap, string> = {
  openRequests: 'This instance has too many open requests. Try later.',
  openRequestsPerAddress: 'This address has too many open requests. Try later.',
  openRequestsPerDevice: 'This device has too many open requests. Wait for their answers.',
  bodyBytes: 'This instance holds too many large bodies. Try later.',
  bodyBytesPerAddress: 'This address has sent too many large bodies at once. Try later.',
}

/** Counts what the instance, each address and each device hold open. */
export function createAdmission({ limits, clock }: Settings, report: Report): Admission {
  const none = (): Holdings => ({ requests: 0, bytes: 0, usualMs: 0 })
  const all = none()
  const byNetwork = new Map<string, Holdings>()
  const byDevice = new Map<string, Holdings>()

  /** Room comes when what is open now has ended. */
  function refusal(limit: Cap, { usualMs }: Holdings): Refusal {
    report({ type: 'refused', limit })
    const waitMs = spread(Math.max(usualMs, 1000))
    const [status, code] = limit.includes('Per') ? [429, 'throttled'] : [503, 'overloaded']
    return tryLater(status, code, MESSAGES[limit], Math.min(waitMs, limits.answerTimeoutMs))
  }

  return {
    openRequests: () => all.requests,
    bodyBytes: () => all.bytes,
    enter({ network, device = network, isUrgent }) {
      const ofNetwork = byNetwork.get(network) ?? none()
      const ofDevice = byDevice.get(device) ?? none()
      const share = isUrgent && !ofDevice.requests ? 1 : SHARE_OPEN_TO_ALL
      if (ofDevice.requests >= limits.openRequestsPerDevice) throw refusal('openRequestsPerDevice', ofDevice)
      if (ofNetwork.requests >= limits.openRequestsPerAddress * share)
        throw refusal('openRequestsPerAddress', ofNetwork)
      if (all.requests >= limits.openRequests * share) throw refusal('openRequests', all)

      const holders = [all, ofNetwork, ofDevice]
      const enteredAt = clock.now()
      let heldBytes = 0
      for (const holder of holders) holder.requests++
      byNetwork.set(network, ofNetwork)
      byDevice.set(device, ofDevice)

      return {
        holdBody(bytes) {
          const more = bytes - heldBytes
          if (bytes <= SMALL_BODY_BYTES || more <= 0) return
          if (ofNetwork.bytes + more > limits.bodyBytesPerAddress) throw refusal('bodyBytesPerAddress', ofNetwork)
          if (all.bytes + more > limits.bodyBytes) throw refusal('bodyBytes', all)
          for (const holder of holders) holder.bytes += more
          heldBytes = bytes
        },
        leave() {
          const openMs = Math.max(clock.now() - enteredAt, 0)
          for (const holder of holders) {
            holder.requests--
            holder.bytes -= heldBytes
            holder.usualMs += (openMs - holder.usualMs) * (holder.usualMs ? WEIGHT_OF_LATEST : 1)
          }
          if (!ofNetwork.requests) byNetwork.delete(network)
          if (!ofDevice.requests) byDevice.delete(device)
        },
      }
    },
  }
}
