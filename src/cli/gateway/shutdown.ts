import type { Server } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import type { GatewayInstance } from '../../gateway/index.ts'
import { badUsage } from '../failure.ts'
import type { GatewayFlags } from './flags.ts'
import { toWhole } from './values.ts'

/** Within the 30 seconds that Kubernetes and ECS allow by default. */
const SHUTDOWN_MS = 25_000

/** Both count from the signal. */
export interface ShutdownTimes {
  drainMs: number
  shutdownMs: number
}

export function shutdownTimes(flags: GatewayFlags): ShutdownTimes {
  const drainMs = toWhole('--drain-ms', flags.drainMs) ?? 0
  const shutdownMs = toWhole('--shutdown-ms', flags.shutdownMs) ?? SHUTDOWN_MS
  if (drainMs > shutdownMs) throw badUsage(`--drain-ms must be at most --shutdown-ms, which is ${shutdownMs}.`)
  return { drainMs, shutdownMs }
}

/** Fails `/ready` until the load balancer has noticed, takes no more connections, and answers what is under way. */
export async function shutDown(gateway: GatewayInstance, server: Server, times: ShutdownTimes): Promise<void> {
  async function finish(): Promise<void> {
    void gateway.drain()
    await sleep(times.drainMs)
    await new Promise((resolve) => server.close(resolve))
    // A caller may have hung up, and the writes of its request must still land.
    await gateway.drain()
  }
  await Promise.race([finish(), sleep(times.shutdownMs, undefined, { ref: false })])
}
