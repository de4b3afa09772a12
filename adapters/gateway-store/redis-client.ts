/**
 * The part of a client of the `redis` package that the store needs. `createClient`, `createSentinel` and
 * `createCluster` all fit.
 */
export interface RedisGatewayClient {
  eval(script: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>
}

/** A primary, as a cluster's client knows it. */
export interface ClusterNode {
  host: string
  port: number
  client?: { options?: { socket?: object } }
}

/** What each of the package's clients has beside that. */
export interface FullClient extends RedisGatewayClient {
  readonly isOpen: boolean
  /** A cluster's only: the primary of each slot. */
  readonly slots?: readonly ({ master: ClusterNode } | undefined)[]
  readonly masters?: readonly ClusterNode[]
  duplicate(overrides?: object): FullClient
  connect(): Promise<unknown>
  destroy(): unknown
  on(event: 'error', listener: (error: unknown) => void): unknown
}

export const isFullClient = (client: RedisGatewayClient): client is FullClient =>
  'duplicate' in client && 'isOpen' in client && typeof client.isOpen === 'boolean'

export function destroy(client: FullClient): void {
  // Sentinel's client gives a promise.
  if (client.isOpen) Promise.resolve(client.destroy()).catch(() => {})
}

/** The client's own time-out ends once a command is sent, and a handshake has none. */
export async function within<Reply>(ms: number, reply: Promise<Reply>): Promise<Reply> {
  let timer: NodeJS.Timeout | undefined
  const timeout = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Silence(`Redis gave no answer in ${ms / 1000} seconds.`)), ms)
  })
  try {
    return await Promise.race([reply, timeout])
  } finally {
    clearTimeout(timer)
  }
}

export class Silence extends Error {}
