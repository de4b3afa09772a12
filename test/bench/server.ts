// The far end of the loopback benchmark, in a process of its own so that it shares no event loop with the client.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { createSandbox, serveSandbox } from '../../dist/sandbox.js'

/** The least that a server can do: it keeps the connection open, and repeats its first decision. */
async function serveInstantly() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const sandbox = createSandbox({ baseUrl: `http://127.0.0.1:${server.address().port}` })
  let decision
  server.on('request', async (request, response) => {
    const { method, headers, url } = request
    const call = { method, headers, url: sandbox.baseUrl + url, body: (await text(request)) || undefined }
    const answer = url.includes('/decisions/') ? (decision ??= await sandbox.http(call)) : await sandbox.http(call)
    response.writeHead(answer.status, answer.headers).end(answer.body)
  })
  return sandbox
}

const sandbox = await (process.argv[2] === 'instant' ? serveInstantly() : serveSandbox())
process.on('message', ({ login }) => process.send(login ? sandbox.login(login) : sandbox.requests.at(-1)))
process.on('disconnect', () => process.exit())
process.send({ baseUrl: sandbox.baseUrl, softwareStatement: sandbox.softwareStatement })
