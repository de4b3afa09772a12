import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { Hono } from 'hono'

const CLIP = new URL('clip/', import.meta.url)
/** A real link must outlast its programme, since the player fetches segments until the end. */
const LINK_LIFETIME_MS = 10 * 60_000

export interface Cdn {
  app: Hono
  /** A link to the channel's playlist. */
  streamUrlOf(channel: string): string
}

/**
 * Stands for a CDN with signed URLs, and has the same clip on each channel. The signature is in the path, so the
 * playlist's relative links carry it to each segment. A query would guard the playlist alone.
 */
export function createCdn(now: () => number = Date.now): Cdn {
  const files = new Map(readdirSync(CLIP).map((name) => [name, new Uint8Array(readFileSync(new URL(name, CLIP)))]))
  const key = randomBytes(32)
  const sign = (channel: string, expiry: string): string =>
    createHmac('sha256', key)
      .update(JSON.stringify([channel, expiry]))
      .digest('base64url')

  function isValid(channel: string, expiry: string, signature: string): boolean {
    const [given, expected] = [Buffer.from(signature), Buffer.from(sign(channel, expiry))]
    return given.length === expected.length && timingSafeEqual(given, expected) && now() < Number(expiry)
  }

  const app = new Hono().get('/cdn/:channel/:expiry/:signature/:file', (context) => {
    const { channel, expiry, signature, file } = context.req.param()
    context.header('Cache-Control', 'no-store')
    if (!isValid(channel, expiry, signature)) return context.text('This link is not valid, or has expired.', 403)
    const bytes = files.get(file)
    if (!bytes) return context.notFound()
    context.header('Content-Type', file.endsWith('.m3u8') ? 'application/vnd.apple.mpegurl' : 'video/mp4')
    return context.body(bytes)
  })

  function streamUrlOf(channel: string): string {
    const expiry = String(now() + LINK_LIFETIME_MS)
    return `/cdn/${encodeURIComponent(channel)}/${expiry}/${sign(channel, expiry)}/index.m3u8`
  }
  return { app, streamUrlOf }
}
