import { createHash } from 'node:crypto'
import { createGateway, redisGatewayStore } from '../../dist/gateway.js'

export const hashOf = (secret) => createHash('sha256').update(secret).digest('base64url')

/** The gateway, and the least that could stand in for its play: one read from Redis and the same call to the service. */
export function handlersFor({ options, keyPrefix, upstream }, client) {
  async function bare(request, { ip }) {
    const { resource } = await request.json()
    const device = JSON.parse(await client.get(keyPrefix + hashOf(request.headers.get('authorization').slice(7))))
    const headers = {
      ...upstream.headers,
      authorization: `Bearer ${device.registration.access.token}`,
      'x-forwarded-for': ip,
    }
    const answer = await fetch(upstream.url, {
      method: 'POST',
      headers,
      body: JSON.stringify({ resources: [resource] }),
    })
    const [{ token }] = (await answer.json()).decisions
    return Response.json({ result: { mediaToken: token.serializedToken } })
  }
  return { bare, gateway: createGateway({ ...options, store: redisGatewayStore(client) }).fetch }
}
