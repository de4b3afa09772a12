/** After `stop()` a client holds no timer, sends nothing, tells the app nothing and leaves no call pending. */
export function stopIsFinal(world) {
  const forbid = (event, text) => world.on(event, ({ client }) => client.isRunning || world.demand(false, text, client))
  forbid('request', 'It sent a request after stop().')
  forbid('heard', 'It called the app after stop().')
  forbid('shown', 'It called the app after stop().')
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
