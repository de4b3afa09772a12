/** After `stop()` a client holds no timer, sends nothing, tells the app nothing and leaves no call pending. */
export function stopIsFinal(world) {
  world.on('request', ({ client }) => world.demand(client.isRunning, 'It sent a request after stop().', client))
  for (const name of ['heard', 'shown']) {
    world.on(name, ({ client }) => world.demand(client.isRunning, 'It called the app after stop().', client))
  }
  world.on('stepEnded', () => {
    for (const client of world.clients.filter(({ isRunning }) => !isRunning)) {
      world.demand(!client.clock.timers.size, 'It holds a timer after stop().', client)
      world.demand(
        client.calls.every(({ state }) => state !== 'pending'),
        'It left a call pending at stop().',
        client,
      )
    }
  })
}
