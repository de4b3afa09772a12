import { describe, expect, it } from 'vitest'
import { createDevice, DAY, isRemote, MINUTE, plainStorage, signInOf, track, TV } from '../../support/device.ts'

describe("a provider's page whose code expired while the device slept", () => {
  it('ends in code_expired at the foreground, and is not asked about again', async () => {
    const world = createDevice()
    const app = await world.launch()
    const { outcome } = await app.beginLogin()
    world.clock.jump(31 * MINUTE)
    world.newRequests()

    await world.foreground(app)
    expect([signInOf(app), outcome.error?.code]).toEqual(['signedOut', 'code_expired'])
    await world.clock.advance(31 * MINUTE)
    expect(world.newCalls()).toEqual(['profiles'])
  })
})

it('a late return costs one request, also where a foreground would try passive sign-in', async () => {
  const world = createDevice()
  const app = await world.launch({ sso: { platformToken: 'the-viewer' } })
  const { url } = await world.returnEarly(app)
  world.newRequests()

  await world.finish(app.handleExternalURL(world.sandbox.failLogin(url)))

  expect(world.newCalls()).toEqual(['profileForCode'])
})

it('a return after the expiry, in the page that waited, is accepted and costs one request', async () => {
  const world = createDevice()
  const app = await world.launch()
  const { url, outcome } = await app.beginLogin()
  const returnUrl = world.sandbox.failLogin(url)
  world.clock.jump(31 * MINUTE)
  world.newRequests()

  expect(await world.finish(app.handleExternalURL(returnUrl))).toBe(true)
  expect([outcome.error?.code, world.newCalls()]).toEqual(['code_expired', ['profiles']])
})

it('a return from a provider that has gone meanwhile is answered while the picker shows', async () => {
  const world = createDevice()
  const app = await world.launch()
  const returnUrl = world.sandbox.login((await app.beginLogin()).url)
  world.sandbox.removeProvider('cablevue')

  const handled = track(app.handleExternalURL(returnUrl))
  await world.clock.advance(0)

  expect([app.status(), handled.value]).toEqual(['choosingProvider', true])
})

it('a pass leaves open a login whose provider the phone was to choose', async () => {
  const world = createDevice()
  const app = await world.launch(TV)
  app.getAuthentication({ skipPicker: true })
  await world.clock.advance(0)
  world.sandbox.activate(app.getSnapshot().code, { providerId: 'skyband' })
  await app.signIn('temppass')
  expect(signInOf(app)).toBe('temppass')

  await world.foreground(app)

  expect(signInOf(app)).toBe('skyband')
})

it("a login does not take another tab's sign-in whose expiry is in doubt for its own result", async () => {
  const world = createDevice({ storage: plainStorage() })
  const clock = world.wrongClock(-365 * DAY)
  const [first, second] = [await world.launch({ clock }), await world.launch({ clock })]
  await first.signIn()
  clock.offsetMs = 0

  expect((await second.signIn()).expiresAt).toBeGreaterThan(clock.now())
})

it('a second return after two logins costs one request, and changes no status', async () => {
  const world = createDevice()
  const app = await world.launch()
  await app.beginLogin('cablevue')
  const { url } = await world.returnEarly(app, 'fiberline')
  const statuses = new Set()
  app.subscribe(({ status }) => statuses.add(status))
  world.newRequests()

  app.handleExternalURL(world.sandbox.failLogin(url))
  await world.clock.advance(MINUTE)

  expect(world.newCalls()).toEqual(['profiles'])
  expect(statuses).not.toContain('signingIn')
})

it('the only open login is asked about by its code at each check', async () => {
  const world = createDevice()
  await world.returnEarly(await world.launch())
  expect(world.newCalls().filter((call) => call.startsWith('profile'))).toEqual(Array(5).fill('profileForCode'))
})

it("a TV app's foreground asks about a code that another app showed", async () => {
  const world = createDevice({ storage: plainStorage() })
  const [first, second] = [await world.launch(TV), await world.launch(TV)]
  const { code } = await first.beginLogin()
  first.stop()
  world.sandbox.activate(code)

  await world.foreground(second)
  await world.clock.advance(0)

  expect(signInOf(second)).toBe('cablevue')
})

it('a profile that the service lists past its expiry signs nobody in', async () => {
  const world = createDevice()
  let lastProfiles
  const http = async (request) => {
    const response = await world.sandbox.http(request)
    return request.url.endsWith('/profiles') ? (lastProfiles ??= response) : response
  }
  const app = await world.launch({ http })
  world.sandbox.login((await app.beginLogin()).url)
  app.stop()
  await world.clock.advance(31 * MINUTE)
  const { url, headers } = world.sandbox.requests.findLast(({ endpoint }) => endpoint === 'sessions')
  await http({ method: 'GET', url: url.replace(/sessions$/, 'profiles'), headers })
  expect(lastProfiles.body).toContain('cablevue')
  world.clock.jump(world.sandbox.profiles()[0].expiresAt - world.clock.now())

  const relaunched = await world.launch({ http })

  expect(signInOf(relaunched)).toBe('signedOut')
  expect(relaunched.callsOf('setAuthenticationStatus')).toEqual([])
  if (!isRemote)
    expect(await world.storage.getItem(`tve-enabler:${world.sandbox.baseUrl}`)).not.toContain('"kind":"token"')
})
