import type { HttpBindings } from '@hono/node-server'
import { Hono } from 'hono'
import { createHash, timingSafeEqual } from 'node:crypto'
import { MAX_MESSAGE_BYTES, RELAY_PATH } from '../relay/protocol.ts'
import type { Devices } from './devices.ts'
import { Refusal } from './refusal.ts'

/** For each address. A relay sends five messages a second at most, so several can share one. */
const RATE = { burst: 100, perSecond: 25, bytesCountedAsOne: 65_536 }
const MAX_ADDRESSES = 1000

const digestOf = (data: string | Uint8Array): Buffer => createHash('sha256').update(data).digest()

/** The one route that devices can reach. It answers any origin, since the key is what admits a device. */
export function createRelayRoute(key: string, devices: Devices, now: () => number): Hono<{ Bindings: HttpBindings }> {
  const firstLine = `${key}\n`
  const allowances = new Map<string, { left: number; at: number }>()

  function spend(address: string, cost: number): void {
    const { left, at } = allowances.get(address) ?? { left: RATE.burst, at: now() }
    const available = Math.min(RATE.burst, left + (Math.max(0, now() - at) / 1000) * RATE.perSecond)
    if (available < cost) throw new Refusal(429, `Send ${RATE.perSecond} messages a second at most.`)
    if (allowances.size >= MAX_ADDRESSES) allowances.clear()
    allowances.set(address, { left: available - cost, at: now() })
  }

  function checkKey(chunks: Uint8Array[]): void {
    const given = Buffer.concat(chunks).subarray(0, firstLine.length)
    if (!timingSafeEqual(digestOf(given), digestOf(firstLine))) {
      throw new Refusal(401, 'The key is wrong. Use the one that "tve-enabler inspect" printed.')
    }
  }

  /** The key is checked as soon as it is in, so a stranger costs no memory and none of a device's allowance. */
  async function readMessage(body: AsyncIterable<Uint8Array>, address: string): Promise<string> {
    const chunks: Uint8Array[] = []
    let length = 0
    let isAdmitted = false
    for await (const chunk of body) {
      chunks.push(chunk)
      length += chunk.length
      if (!isAdmitted && length >= firstLine.length) {
        checkKey(chunks)
        spend(address, 1)
        isAdmitted = true
      }
      if (length > MAX_MESSAGE_BYTES) throw new Refusal(413, `Send ${MAX_MESSAGE_BYTES} bytes a message at most.`)
    }
    if (!isAdmitted) checkKey(chunks)
    spend(address, length / RATE.bytesCountedAsOne)
    return Buffer.concat(chunks).subarray(firstLine.length).toString()
  }

  const app = new Hono<{ Bindings: HttpBindings }>()
  const headers = { 'access-control-allow-origin': '*', 'x-content-type-options': 'nosniff' }
  // Chromium asks first when a page on a public host calls an address on the local network.
  app.options(RELAY_PATH, (c) =>
    c.body(null, 204, {
      ...headers,
      'access-control-allow-headers': '*',
      'access-control-allow-private-network': 'true',
    }),
  )
  app.post(RELAY_PATH, async (c) => {
    const { incoming } = c.env
    const address = incoming.socket.remoteAddress?.replace(/^::ffff:/, '') ?? 'unknown'
    try {
      // The socket must outlive a refusal, to carry it.
      const message = await readMessage(incoming.iterator({ destroyOnReturn: false }), address)
      devices.receive(message, { address, userAgent: c.req.header('user-agent') ?? '' })
      return c.text('ok', 200, headers)
    } catch (error) {
      if (error instanceof Refusal) return c.text(error.message, error.status, headers)
      return c.text('The message did not arrive whole.', 400, headers)
    }
  })
  return app
}
