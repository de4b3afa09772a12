import { setTimeout as sleep } from 'node:timers/promises'
import { destroy, Silence, within, type ClusterNode, type FullClient, type RedisGatewayClient } from './redis-client.ts'
import { PROBE_KEY, probeShards } from './redis-shards.ts'

const PROBE_EVERY_MS = 2000
const PROBE_AFTER_FAILURE_MS = 500
/** As long as the gateway waits for its store. */
const SILENCE_MS = 3000
const CONNECT_MS = 4000
/** A primary that says this is the right one, so another connection would not help. */
const REFUSAL_BY_PRIMARY = /^(OOM|NOPERM|MISCONF)\b/
/** An error that a server has sent, such as CLUSTERDOWN, and not one of the connection's. */
const SERVERS_OWN = /^[A-Z]{3,} /

/** The connection that works now. */
export interface Watched {
  use<Reply>(work: (client: RedisGatewayClient) => Promise<Reply>): Promise<Reply>
  close(): void
}

interface Connection {
  client: FullClient
  /** No shard answers. More commands would only pile up, and run long after their requests have failed. */
  isSilent?: boolean
}

interface Verdict {
  isLost: boolean
  /** The cluster's primaries that did answer, if only with an error. */
  witnesses: ClusterNode[]
}

const hasAnswered = (error?: Error): boolean => !error || SERVERS_OWN.test(error.message)

async function examine(connection: Connection): Promise<Verdict> {
  const probes = probeShards(connection.client, PROBE_KEY)
  const outcomes = await Promise.allSettled(probes.map(({ reply }) => within(SILENCE_MS, reply)))
  const errors = outcomes.map((outcome) => (outcome.status === 'rejected' ? outcome.reason : undefined))
  connection.isSilent = errors.every((error) => error instanceof Silence)
  for (const { reply } of probes) reply.finally(() => (connection.isSilent = false)).catch(() => {})
  return {
    isLost: errors.some((error) => error && !REFUSAL_BY_PRIMARY.test(error.message)),
    witnesses: probes.flatMap(({ primary }, index) => (primary && hasAnswered(errors[index]) ? [primary] : [])),
  }
}

/** A cluster's client would wait for ever on a frozen node, whether it asks that one for the map or connects to it. */
function aroundLostNodes(witnesses: ClusterNode[]): object {
  const rootNodes = witnesses.map(({ host, port, client }) => ({
    socket: { host, port, ...client?.options?.socket, socketTimeout: SILENCE_MS },
  }))
  return { minimizeConnections: true, ...(rootNodes.length > 0 && { rootNodes }) }
}

/**
 * The `redis` package reconnects when a socket closes, and a failover often closes none: the old primary says READONLY,
 * or nothing at all. So this writes to each shard every two seconds, and where that fails it goes on with a copy of the
 * client, which looks the name up again, or asks the sentinels or the cluster again. The app's own client is left as
 * it is. The watch begins at the first use, and ends when that client is closed.
 */
export function watchConnection(given: FullClient): Watched {
  const copies = new Set<FullClient>()
  let current: Connection = { client: given }
  let isWatching = false
  let isClosed = false
  let hasFailed = false

  function discard(client: FullClient): void {
    if (copies.delete(client)) destroy(client)
  }

  function discardAll(): void {
    copies.forEach(discard)
    current = { client: given }
  }

  async function replace(witnesses: ClusterNode[]): Promise<void> {
    const copy = given.duplicate(given.masters && aroundLostNodes(witnesses))
    // The command that an error fails is told of it.
    copy.on('error', () => {})
    copies.add(copy)
    try {
      await within(CONNECT_MS, copy.connect())
    } catch (error) {
      discard(copy)
      throw error
    }
    if (!copies.has(copy)) return
    const { client: replaced } = current
    current = { client: copy }
    // Its other shards may still be answering.
    setTimeout(() => discard(replaced), SILENCE_MS).unref()
  }

  async function watch(): Promise<void> {
    isWatching = true
    for (let quietMs = 0; given.isOpen && !isClosed; quietMs += PROBE_AFTER_FAILURE_MS) {
      if (hasFailed || quietMs >= PROBE_EVERY_MS) {
        const { isLost, witnesses } = await examine(current)
        // If no copy connects, the next round tries again.
        if (isLost && given.isOpen && !isClosed) await replace(witnesses).catch(() => {})
        ;[hasFailed, quietMs] = [isLost, 0]
      }
      await sleep(PROBE_AFTER_FAILURE_MS, undefined, { ref: false })
    }
    discardAll()
    isWatching = false
  }

  return {
    async use(work) {
      if (!isWatching) void watch()
      if (current.isSilent) throw new Silence('Redis has stopped answering.')
      try {
        return await work(current.client)
      } catch (error) {
        hasFailed = true
        throw error
      }
    },
    close() {
      isClosed = true
      discardAll()
    },
  }
}
