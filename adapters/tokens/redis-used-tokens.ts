import { EntitlementError } from '../../machines/domain/errors.ts'
import { MAX_TIMER_MS } from '../../machines/domain/limits.ts'
import { CLOCK_TOLERANCE_MS, type UsedTokens } from './used-tokens.ts'

/** What `redisUsedTokens` needs of the `redis` package's `createClient()` or `createCluster()`. */
export interface RedisSetClient {
  set(
    key: string,
    value: string,
    options: { condition: 'NX'; expiration: { type: 'PX'; value: number }; NX: true; PX: number },
  ): Promise<unknown>
}

/** The settings of `redisUsedTokens`. */
export interface RedisUsedTokensOptions {
  /** What each key starts with. Servers share a record only if they agree on it. The default is `media-token:`. */
  prefix?: string
  /** How long to wait for Redis before the token is turned away. The default is 5,000. */
  timeoutMs?: number
}

/**
 * A record of used tokens in Redis, single or cluster, so that any number of servers accept each token once between
 * them. Each key expires five minutes after its token. While Redis gives no answer, `verifyMediaToken` rejects with
 * `storage_error`, and accepts nothing.
 *
 * @example
 * const redis = await createClient({ url, disableOfflineQueue: true }).on('error', console.error).connect()
 * await verifyMediaToken(token, { publicKey, requestorId, resource, usedTokens: redisUsedTokens(redis) })
 */
export function redisUsedTokens(client: RedisSetClient, options: RedisUsedTokensOptions = {}): UsedTokens {
  const { prefix = 'media-token:', timeoutMs = 5000 } = options
  if (typeof client?.set !== 'function') refuse('a client of the redis package. Did you await connect()?')
  if (typeof prefix !== 'string') refuse('prefix to be text.')
  if (!(timeoutMs > 0 && timeoutMs <= MAX_TIMER_MS)) refuse('timeoutMs to be a positive number of milliseconds.')

  return {
    async claim(id, expiresAt, now) {
      // A server whose clock is behind this one's takes the token for valid that much longer.
      const lifetimeMs = Math.ceil(Math.max(expiresAt - now, 0)) + CLOCK_TOLERANCE_MS
      // Version 4 of the package knows only `NX` and `PX`, which later ones deprecate. A client passes over the options
      // that it does not know, and would then accept every token again.
      const stored = client.set(prefix + id, '1', {
        condition: 'NX',
        expiration: { type: 'PX', value: lifetimeMs },
        NX: true,
        PX: lifetimeMs,
      })
      const reply = await within(timeoutMs, stored)
      if (reply === null) return false
      // A client may be set to give a Buffer.
      if (String(reply) === 'OK') return true
      throw new Error('The client answered SET with neither OK nor null. Pass a client of the redis package.')
    },
  }
}

/** The client's own timeout ends once a command is sent, so a server that hangs would hold the viewer for ever. */
async function within<Reply>(timeoutMs: number, reply: Promise<Reply>): Promise<Reply> {
  let timer: ReturnType<typeof setTimeout> | undefined
  const timeout = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`Redis gave no answer in ${timeoutMs} ms.`)), timeoutMs)
  })
  try {
    return await Promise.race([reply, timeout])
  } finally {
    clearTimeout(timer)
  }
}

function refuse(need: string): never {
  throw new EntitlementError('invalid_argument', `redisUsedTokens needs ${need}`)
}
