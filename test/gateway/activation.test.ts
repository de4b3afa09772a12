import { describe, expect, it } from 'vitest'
import { createWorld, REDIRECT_URL } from './world.ts'

const PHONE = { ip: '198.51.100.9' }

function setUp(options) {
  const world = createWorld(options)
  const start = (body, peer = PHONE) =>
    world.send('/v1/requestors/EXAMPLE/activate', { method: 'POST', body: JSON.stringify(body) }, peer)
  async function showCode(login = { skipPicker: true }) {
    const tv = await world.newDevice({ flow: 'second-screen' })
    return { tv, code: (await tv.post('login', login)).snapshot.code }
  }
  return { world, start, showCode, activate: (...request) => world.until(start(...request)) }
}

describe("a phone's activation page", () => {
  it('signs a TV in with its code and a provider, and needs no statement or secret', async () => {
    const { world, showCode, activate } = setUp()
    const { tv, code } = await showCode()
    const typed = ` ${code.slice(0, 3)}–${code.slice(3)} `.toLowerCase()
    const { snapshot: picker } = await activate({ code: typed })
    expect(picker).toEqual({ status: 'choosingProvider', providers: (await tv.post('providers')).result })
    const { snapshot } = await activate({ code: typed, providerId: 'cablevue' })
    expect(world.sandbox.requests.at(-1).headers['x-forwarded-for']).toBe(PHONE.ip)
    expect(world.sandbox.login(snapshot.url)).toContain(REDIRECT_URL)
    expect((await tv.post('status')).snapshot.status).toBe('signedIn')
    expect(JSON.stringify(world.logged)).not.toContain(code)
  })

  it('goes straight to the login when the TV has chosen, and needs none for a pass', async () => {
    const { showCode, activate } = setUp()
    const chosen = await showCode({ providerId: 'cablevue' })
    expect((await activate({ code: chosen.code })).snapshot.status).toBe('navigating')
    const { code } = await showCode()
    expect((await activate({ code, providerId: 'temppass' })).snapshot).toEqual({ status: 'activated' })
  })

  it('shares one registration with all other phones, also when they come at once', async () => {
    const { world, showCode, start } = setUp()
    const { code } = await showCode()
    const answers = await world.until(Promise.all([1, 2, 3].map((host) => start({ code }, { ip: `192.0.2.${host}` }))))
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200])
    expect(world.sent('register')).toHaveLength(2)
  })

  it('ends on its own redirect URL, which stays out of that registration', async () => {
    const { world, showCode, activate } = setUp({ redirectUrls: [REDIRECT_URL, 'phoneapp://done'] })
    const { code } = await showCode()
    const { snapshot } = await activate({ code, providerId: 'cablevue', redirectUrl: 'phoneapp://done' })
    expect(world.sandbox.login(snapshot.url)).toContain('phoneapp://done')
    expect(world.sent('register')[1].body).not.toContain('phoneapp')
  })

  it("at a busy address waits for that address's turns, and for no other's", async () => {
    const { world, showCode, start } = setUp({ codeGuesses: false })
    const { code } = await showCode({ providerId: 'cablevue' })
    await world.until(start({ code }))
    async function timeOfCrowds(...networks) {
      const startedAt = world.clock.now()
      const crowd = networks.flatMap((ip) => Array.from({ length: 8 }, () => start({ code }, { ip })))
      expect(new Set((await world.until(Promise.all(crowd))).map(({ status }) => status))).toEqual(new Set([200]))
      return world.clock.now() - startedAt
    }
    const alone = await timeOfCrowds('192.0.2.1')
    expect(await timeOfCrowds('192.0.2.2', '192.0.2.3', '192.0.2.4', '192.0.2.5')).toBe(alone)
  })

  it.each([
    [{ code: 'AAAAAAA' }, 403, 'invalid_authentication_session'],
    [{ code: '../profiles' }, 400, 'invalid_argument'],
    [{ code: undefined }, 400, 'invalid_argument'],
    [{ providerId: 'nobody' }, 400, 'unknown_provider'],
    [{ redirectUrl: 'https://other.example/' }, 403, 'not_allowed'],
  ])('is told what is wrong with %j', async (change, status, errorCode) => {
    const { showCode, activate } = setUp()
    const { code } = await showCode()
    expect(await activate({ code, ...change })).toMatchObject({ status, error: { code: errorCode } })
  })
})

describe('guessing codes', () => {
  const codeGuesses = { burst: 3, intervalMs: 60_000 }
  const guessesIn = (world) => world.sandbox.requests.filter(({ path }) => path.includes('/sessions/WRONG'))

  it('stops at the limit, also for guesses that come at once from one network', async () => {
    const { world, showCode, start, activate } = setUp({ codeGuesses })
    const { code } = await showCode()
    const guesses = Array.from({ length: 12 }, (_, index) =>
      start({ code: `WRONG${index}` }, { ip: `2001:db8::${index}` }),
    )
    const answers = await world.until(Promise.all(guesses))
    expect(answers.filter(({ status }) => status === 429)).toHaveLength(9)
    expect(guessesIn(world)).toHaveLength(3)

    const refused = await activate({ code }, { ip: '2001:db8::1' })
    expect(refused.error.code).toBe('throttled')
    expect((await activate({ code })).status).toBe(200)
    await world.clock.advance(refused.headers['retry-after'] * 1000)
    expect((await activate({ code }, { ip: '2001:db8::1' })).status).toBe(200)
  })

  it('does not count a right code, a malformed one or an outage', async () => {
    const { world, showCode, activate } = setUp({ codeGuesses: { ...codeGuesses, burst: 1 } })
    const { code } = await showCode()
    await activate({ code })
    await activate({ code: '!' })
    world.sandbox.setOffline(true)
    expect((await activate({ code })).status).toBe(502)
    world.sandbox.setOffline(false)
    expect((await activate({ code })).status).toBe(200)
  })

  it('is limited to ten by default', async () => {
    const { world, activate } = setUp({ pacing: false })
    for (let guess = 0; guess < 12; guess++) await activate({ code: `WRONG${guess}` })
    expect(guessesIn(world)).toHaveLength(10)
  })
})
