/** A login that the viewer has cancelled never comes back, in this launch or a later one. */
export function cancelIsFinal(world) {
  const cancelled = []
  const lastScreens = new Map()

  world.on('shown', ({ client, snapshot: { status, code, url, error } }) => {
    if (client.isPhone) return
    const shown = code ?? url
    const isBack = ({ screen, app, seq }) =>
      screen === shown &&
      (app === client ||
        (client.launchedAt > seq && app.process.alive && !app.process.isVolatile && !client.process.isVolatile))
    world.demand(!shown || !cancelled.some(isBack), 'It shows a login that was cancelled.', client)
    if (error?.code === 'provider_not_selected')
      cancelled.push({ screen: lastScreens.get(client), app: client, seq: world.seq })
    if (status !== 'signingIn') lastScreens.set(client, shown)
  })
}
