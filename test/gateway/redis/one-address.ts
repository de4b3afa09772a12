import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/**
 * One address in front of a server, as a managed service's endpoint is. After `pointTo`, new connections go elsewhere
 * and open ones stay where they are, as after a change in DNS. `silence` makes the open ones drop all, and stay open.
 */
export async function oneAddress({ port }, serve = createServer) {
  const sockets = new Set()
  const server = serve((near) => {
    const far = connect(port, '127.0.0.1')
    for (const socket of [near, far]) sockets.add(socket.on('error', () => (near.destroy(), far.destroy())))
    near.pipe(far).pipe(near)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => (server.close(), sockets.forEach((socket) => socket.destroy())))
  return {
    port: server.address().port,
    url: `redis://127.0.0.1:${server.address().port}`,
    pointTo: (other) => void (port = other.port),
    silence: () => sockets.forEach((socket) => socket.unpipe().resume()),
  }
}
