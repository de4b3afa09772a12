import { waitsForViewer } from '../steps/viewer.ts'

/** A cancel takes the login off the screen at once, and it never comes back, in this launch or a later one. */
export function cancelIsFinal(world) {
  const cancelled = []
  const lastScreens = new Map()
  let pressed = []

  world.on('called', ({ client, call: { method, args } }) => {
    // Calls wait while `setRequestor` runs.
    const isQueued = client.calls.some(({ method, state }) => method === 'setRequestor' && state === 'pending')
    if (method !== 'setSelectedProvider' || args[0] !== null || isQueued) return
    if (waitsForViewer(client.api.getSnapshot())) pressed.push([client, client.api.getSnapshot()])
  })
  world.on('stepEnded', () => {
    for (const [app, screen] of pressed)
      world.demand(!app.isRunning || app.snapshot !== screen, 'It ignored a cancel.', app)
    pressed = []
    for (const cancel of cancelled)
      if (cancel.app.isRunning && cancel.app.isIdle()) cancel.seq = Math.min(cancel.seq, world.seq)
  })

  world.on('shown', ({ client, snapshot: { status, code, url, error } }) => {
    if (client.isPhone || status === 'signingOut') return
    const shown = code ?? url
    const isBack = ({ screen, app, seq }) =>
      screen === shown &&
      (app === client ||
        (client.launchedAt > seq && app.process.alive && !app.process.isVolatile && !client.process.isVolatile))
    if (shown && cancelled.length) world.demand(!cancelled.some(isBack), 'It shows a login that was cancelled.', client)
    // Behind a frozen tab's lock, a cancel is stored only when the app has given up waiting.
    const seq = world.storage.hasHadFrozenTab ? Infinity : world.seq
    if (error?.code === 'provider_not_selected') cancelled.push({ screen: lastScreens.get(client), app: client, seq })
    if (status !== 'signingIn') lastScreens.set(client, shown)
  })
}
