// What lies between the device and the server that it talks to: the service, or a gateway.
import { describe, expect, it } from 'vitest'
import { createDevice, MINUTE, SECOND, signInOf, track, TV } from '../../support/device.ts'

const page = (status) => async () => ({ status, headers: { 'content-type': 'text/html' }, body: '<h1>Sorry</h1>' })
const passOn = (request, forward) => forward(request)

const PROXIES = {
  'drops Authorization': ({ headers, ...request }, forward) =>
    forward({
      ...request,
      headers: Object.fromEntries(Object.entries(headers).filter(([name]) => !/^authorization$/i.test(name))),
    }),
  'asks for a password of its own': page(401),
  'forbids everything': page(403),
  'knows no such path': page(404),
  'cannot reach the server': page(502),
  "shows a hotel's page": page(200),
  'answers with an empty object': async () => ({ status: 200, headers: {}, body: '{}' }),
  'answers with null': async () => ({ status: 200, headers: {}, body: 'null' }),
  'never answers': () => new Promise(() => {}),
}

describe.each(Object.keys(PROXIES))('a proxy that %s for a while', (fault) => {
  it('fails a play, and costs no sign-in, also across a launch', async () => {
    const world = createDevice()
    const first = await world.signedIn()
    world.link.proxy = PROXIES[fault]
    await world.failure(first.checkAuthorization('news'))
    first.stop()
    const second = world.create()
    second.setRequestor('EXAMPLE')
    await world.clock.advance(2 * MINUTE)

    world.link.proxy = passOn
    await world.foreground(second)
    expect((await second.play()).resource).toBe('news')
    expect(signInOf(await world.relaunch(second))).toBe('cablevue')
  })

  it('leaves a code on screen, which still signs in', async () => {
    const world = createDevice()
    const app = await world.launch(TV)
    const { code, promise } = await app.beginLogin()
    world.link.proxy = PROXIES[fault]
    await world.clock.advance(2 * MINUTE)
    expect(app.getSnapshot()).toMatchObject({ code, error: {} })
    world.link.proxy = passOn
    world.sandbox.activate(code)
    expect((await world.finish(promise)).providerId).toBe('cablevue')
  })

  it('cannot undo a logout, which the service hears of before the next login', async () => {
    const world = createDevice()
    const first = await world.signedIn(TV)
    world.link.proxy = PROXIES[fault]
    await first.signOut()
    world.link.proxy = passOn
    const app = await world.relaunch(first, TV)
    expect(signInOf(app)).toBe('signedOut')
    expect([(await app.beginLogin()).status, world.heldProviders()]).toEqual(['awaitingSecondScreen', []])
  })
})

describe.each([
  ['in a sheet', {}],
  ['on a TV', TV],
])('a lost answer, to any one request of a visit %s,', (_, options) => {
  /** Does what each screen asks, and notes what the viewer got. The answer to request number `lost` never arrives. */
  async function visit(lost?) {
    const world = createDevice()
    const { sandbox, clock, finish } = world
    let sent = 0
    world.link.proxy = async (request, forward) => {
      const isLost = sent++ === lost
      const answer = await forward(request)
      if (isLost) throw new TypeError('The connection was reset.')
      return answer
    }
    const screen = async () => (await clock.advance(5 * SECOND), app.getSnapshot())
    const app = await world.launch(options)
    const cancelled = track(app.getAuthentication())
    await screen()
    app.setSelectedProvider(null)
    await screen()
    const play = app.getAuthorization('news')
    const { providers } = await screen()
    app.setSelectedProvider('cablevue')
    const { code, url } = await screen()
    if (code) sandbox.activate(code)
    const got = {
      cancelled: cancelled.error.code,
      providers,
      wasOurs: !code && (await finish(app.handleExternalURL(sandbox.login(url)))),
      played: (await finish(play)).resource,
      guide: (await finish(app.checkPreauthorizedResources(['news', 'premium']))).map(({ authorized }) => authorized),
      zip: await finish(app.getMetadata('zip')),
      selected: await finish(app.getSelectedProvider()),
      listed: await finish(app.getProviders()),
      refreshed: (await finish(app.refreshProfile())).providerId,
      resumed: await finish(app.resumeAuthorization()),
      tokens: app.callsOf('setToken').length,
    }
    await app.signOut()
    const statuses = app.callsOf('setAuthenticationStatus')
    return { sent, got: { ...got, statuses, end: app.getSnapshot(), held: world.heldProviders() } }
  }

  it('changes nothing that the viewer gets', async () => {
    const { sent, got } = await visit()
    expect(got).toMatchObject({ played: 'news', tokens: 1, end: { status: 'signedOut' }, held: [] })
    for (let lost = 0; lost < sent; lost++) expect((await visit(lost)).got, `request ${lost}`).toEqual(got)
  })
})
