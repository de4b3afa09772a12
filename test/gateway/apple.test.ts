import { describe, expect, it } from 'vitest'
import { appWithState } from './one-variable.ts'
import { createWorld } from './world.ts'

const SIGNED_IN = { access: 'granted', providerId: 'apple-cablevue', expiresAt: null }
const UNASKED = { access: 'notDetermined' }

/** A tvOS app. The viewer answers Apple's prompt with `status`. */
async function onApple(status, { givesSaml = true } = {}) {
  const world = createWorld()
  const common = { appleStatus: UNASKED }
  const app = await appWithState(world, { flow: 'second-screen' }, common)
  const asked = []
  function askApple({ route, body, ask }) {
    if (route !== 'apple') return {}
    asked.push([body.step, Object.keys(ask)])
    common.appleStatus = status
    return body.step === 'saml' && givesSaml ? { samlResponse: world.sandbox.appleResponse(ask.request) } : {}
  }
  await app.send('play', { resource: 'news', signIn: true })
  return { world, app, common, asked, goOn: () => app.follow(0, askApple) }
}

describe("Apple's single sign-on through the gateway", () => {
  it('asks the app two things, and ends the play in a token with no picker and no code', async () => {
    const { world, app, asked, goOn } = await onApple(SIGNED_IN)
    expect([app.snapshot.status, app.next.ask]).toEqual([
      'signingIn',
      { providerIds: ['apple-cablevue', 'apple-skyband'] },
    ])
    const before = world.sandbox.requests.length
    await goOn()
    expect(asked).toEqual([
      ['status', ['providerIds']],
      ['saml', ['request', 'attributeNames']],
    ])
    expect([app.snapshot.profile.type, app.played]).toEqual(['appleSSO', ['news']])
    expect(world.sandbox.requests.slice(before).map(({ endpoint }) => endpoint)).toEqual([
      'partnerSession',
      'partnerProfile',
      'authorize',
    ])
  })

  it.each([
    ['refuses the prompt', { access: 'denied' }, {}, 'choosingProvider'],
    ['meets a framework that fails', undefined, {}, 'choosingProvider'],
    [
      'has a provider that takes no part',
      { access: 'granted', unsupportedProviderId: 'apple-skyband' },
      {},
      'awaitingSecondScreen',
    ],
    ['gets no SAML from the framework', SIGNED_IN, { givesSaml: false }, 'awaitingSecondScreen'],
  ])('leads a viewer who %s to the ordinary login, and the play still follows', async (_, status, options, screen) => {
    const { app, goOn } = await onApple(status, options)
    await goOn()
    expect(app.snapshot.status).toBe(screen)
    await (app.snapshot.code ? app.logIn() : app.signIn())
    expect(app.played).toEqual(['news'])
  })

  it('leaves its question alone during another request, and ends on a cancel', async () => {
    const { app } = await onApple(SIGNED_IN)
    expect((await app.send('providers')).state).toBeUndefined()
    await app.send('cancel')
    expect([app.snapshot.status, app.next]).toEqual(['signedOut', undefined])
  })

  it('keeps the sign-in when a play lacks the status, and ends it when the viewer has signed out at Apple', async () => {
    const { app, common, goOn } = await onApple(SIGNED_IN)
    await goOn()
    common.appleStatus = undefined
    expect((await app.send('play', { resource: 'news' })).error.message).toContain('appleStatus')
    expect(app.snapshot.status).toBe('signedIn')
    common.appleStatus = { access: 'granted' }
    await app.send('play', { resource: 'news' })
    expect(app.snapshot).toEqual({ status: 'signedOut', reason: 'endedByService' })
  })

  it("points to Apple's settings on logout", async () => {
    const { app, goOn } = await onApple(SIGNED_IN)
    await goOn()
    expect((await app.send('logout', { callbacks: true })).callbacks).toContainEqual([
      'status',
      expect.objectContaining({ errorId: 'VSA203' }),
    ])
  })
})
