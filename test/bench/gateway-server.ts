// The processes of the gateway's benchmark: a service that does no work, or the gateway and its baseline behind HTTP.
import { getRequestListener } from '@hono/node-server'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { createClient } from 'redis'
import { handlersFor } from './gateway-handlers.ts'
import { cpuTime } from './measure.ts'

let listener
const server = createServer({ keepAliveTimeout: 600_000 }, (...call) => listener(...call)).listen(0, '127.0.0.1')
await once(server, 'listening')

const ORDERS = {
  repeat: (body) => (listener = (request, response) => request.resume().on('end', () => response.end(body))),
  async serve({ redisUrl, ...settings }) {
    const { gateway, bare } = handlersFor(settings, await createClient({ url: redisUrl }).connect())
    const handle = (request) =>
      (request.headers.has('x-bare') ? bare : gateway)(request, { ip: request.headers.get('x-peer') })
    listener = getRequestListener(handle, { overrideGlobalObjects: false })
  },
  cpu() {},
}
process.on('message', async ([order, value]) => {
  await ORDERS[order](value)
  process.send(cpuTime())
})
process.on('disconnect', () => process.exit())
process.send(`http://127.0.0.1:${server.address().port}`)
