import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { verifyMediaToken, type UsedTokens } from 'tve-enabler/tokens'

export interface StreamGateOptions {
  publicKey: string | Uint8Array
  requestorId: string
  /** Makes the short-lived, signed URL that your CDN expects. */
  streamUrlOf(channel: string): string
  /** Needed as soon as more than one process serves requests. */
  usedTokens?: UsedTokens
}

/** Trades a media token, sent as the body of `POST /streams/:channel`, for that channel's stream URL. */
export function createStreamGate({ streamUrlOf, ...checks }: StreamGateOptions): Hono {
  return new Hono().post('/streams/:channel', bodyLimit({ maxSize: 256 * 1024 }), async (context) => {
    // The resource is what this server is about to hand out, never what the token says.
    const resource = context.req.param('channel')
    const { status, reason } = await verifyMediaToken(await context.req.text(), { ...checks, resource })
    context.header('Cache-Control', 'no-store')
    if (status !== 'VALID_TOKEN') return context.json({ status, reason }, 403)
    return context.json({ url: streamUrlOf(resource) })
  })
}
