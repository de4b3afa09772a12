import { once } from 'node:events'
import { createServer } from 'node:http'
import { onTestFinished } from 'vitest'
import { deferred } from '../../support/deferred.ts'

/** A page of another site that arrives in a window while the window's opener is too busy to learn of it. */
export async function serveArrival() {
  const busy = deferred()
  const running = deferred()
  let hasRun = false
  const server = createServer(async (request, response) => {
    if (request.url === '/busy') {
      busy.resolve()
      await running.promise
    } else if (request.url === '/running') {
      hasRun = true
      running.resolve()
    } else {
      await busy.promise
    }
    response.writeHead(200, { 'content-type': 'text/html', 'access-control-allow-origin': '*' })
    response.end(`<script>fetch('/running')</script>`)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  const origin = `http://localhost:${server.address().port}`
  return {
    url: `${origin}/`,
    beBusyUntilItRuns: `var wait = new XMLHttpRequest(); wait.open('GET', '${origin}/busy', false); wait.send()`,
    hasRun: () => hasRun,
  }
}
