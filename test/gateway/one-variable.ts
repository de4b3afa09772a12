/** A native app that keeps its `state`. `follow` sends each `next` that is due within `ms`, with what `add` gives it. */
export async function appWithState(world, description = {}, common = {}) {
  const device = await world.newDevice(description)
  const app = { device, state: '', next: undefined, snapshot: undefined, played: [] }
  app.send = async (route, body = {}) => {
    const answer = await device.post(route, { ...common, ...body, state: app.state })
    if (answer.state !== undefined)
      Object.assign(app, { state: answer.state, next: answer.next, snapshot: answer.snapshot })
    if (answer.result?.mediaToken) app.played.push(answer.result.resource)
    return answer
  }
  app.follow = async (ms = 0, add = () => ({})) => {
    const end = world.clock.now() + ms
    while (app.next && world.clock.now() + app.next.afterMs <= Math.max(end, world.clock.now())) {
      const { next } = app
      await world.clock.advance(next.afterMs)
      await app.send(next.route, { ...next.body, ...add(next) })
    }
  }
  /** Does what the screen asks of the viewer. */
  app.logIn = async () => {
    const { code, url } = app.snapshot
    if (code) world.sandbox.activate(code)
    else await app.send('return', { url: world.sandbox.login(url) })
    await app.follow(10_000)
  }
  app.signIn = async (providerId = 'cablevue') => {
    await app.send('login', { providerId })
    if (app.snapshot.status !== 'signedIn') await app.logIn()
    return app
  }
  await app.send('status')
  return app
}
