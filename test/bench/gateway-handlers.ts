import { createHash } from 'node:crypto'
import { createGateway, redisGatewayStore, serverHttp } from '../../dist/gateway.js'

export const hashOf = (secret) => createHash('sha256').update(secret).digest('base64url')

/**
 * The gateway, and the least that could stand in for its play: one read from Redis and the same call to the service.
 * `bare` makes that call with `fetch`, as one would write it. `barest` has the gateway's cheaper way to make it.
 */
export function handlersFor({ options, keyPrefix, upstream }, client) {
  const handlerWith =
    (ask) =>
    async (request, { ip }) => {
      const { resource } = await request.json()
      const device = JSON.parse(await client.get(keyPrefix + hashOf(request.headers.get('authorization').slice(7))))
      const headers = {
        ...upstream.headers,
        authorization: `Bearer ${device.registration.access.token}`,
        'x-forwarded-for': ip,
      }
      const { decisions } = await ask({ method: 'POST', headers, body: JSON.stringify({ resources: [resource] }) })
      return Response.json({ result: { mediaToken: decisions[0].token.serializedToken } })
    }
  const http = serverHttp()
  return {
    bare: handlerWith(async (init) => (await fetch(upstream.url, init)).json()),
    barest: handlerWith(async (init) => JSON.parse((await http({ url: upstream.url, ...init })).body)),
    gateway: createGateway({ ...options, store: redisGatewayStore(client) }).fetch,
  }
}
