// The processes of the gateway's benchmark: a service that does no work, an instance, or a gateway beside its baseline.
import { getRequestListener } from '@hono/node-server'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createClient } from 'redis'
import { createGateway, redisGatewayStore } from '../../dist/gateway.js'
import { handlersFor } from './gateway-handlers.ts'
import { cpuTime, liveHeap } from './measure.ts'

let listener
const server = createServer({ keepAliveTimeout: 600_000 }, (...call) => listener(...call)).listen(0, '127.0.0.1')
await once(server, 'listening')

const ORDERS = {
  repeat({ body, afterMs }) {
    const answer = afterMs
      ? (response) => setTimeout(() => response.end(body), afterMs)
      : (response) => response.end(body)
    listener = (request, response) => request.resume().on('end', () => answer(response))
  },
  async instance({ redisUrl, options }) {
    const store = redisGatewayStore(await createClient({ url: redisUrl }).connect())
    listener = createGateway({ ...options, store }).listener
  },
  async serve({ redisUrl, ...settings }) {
    const { gateway, bare } = handlersFor(settings, await createClient({ url: redisUrl }).connect())
    const handle = (request) =>
      (request.headers.has('x-bare') ? bare : gateway)(request, { ip: request.headers.get('x-peer') })
    listener = getRequestListener(handle, { overrideGlobalObjects: false })
  },
  cpu: cpuTime,
  heap: liveHeap,
}
process.on('message', async ([order, value]) => process.send((await ORDERS[order](value)) ?? null))
process.on('disconnect', () => process.exit())
process.send(`http://127.0.0.1:${server.address().port}`)
