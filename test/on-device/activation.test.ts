import { createActivation, memoryStorage } from 'tve-enabler'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createWorld, MINUTE } from '../support/world.ts'

async function tvAndPhone(providerId) {
  const world = createWorld()
  const tv = await world.launch({ flow: 'second-screen' })
  if (providerId) tv.setSelectedProvider(providerId)
  const login = tv.getAuthentication({ skipPicker: !providerId })
  await world.clock.advance(0)
  const { baseUrl, softwareStatement, http } = world.sandbox
  const phone = createActivation({
    baseUrl,
    softwareStatement,
    http,
    requestorId: 'EXAMPLE',
    domainName: 'example.tv',
    redirectUrl: 'https://example.tv/activated',
    storage: memoryStorage(),
    clock: world.clock,
  })
  onTestFinished(phone.stop)
  const after = async (action) => {
    action()
    await world.clock.advance(0)
    return phone.getSnapshot()
  }
  const type = (typed) => after(() => phone.submitCode(typed))
  const pick = (id) => after(() => phone.setSelectedProvider(id))
  return { world, login, phone, type, pick, code: tv.getSnapshot().code }
}

describe('an activation page', () => {
  it('goes straight to the login when the TV chose the provider', async () => {
    const { world, login, type, code } = await tvAndPhone('skyband')
    world.sandbox.login((await type(code)).url)
    expect((await world.finish(login)).providerId).toBe('skyband')
  })

  it('shows a picker when the TV did not', async () => {
    const { world, login, phone, type, pick, code } = await tvAndPhone()
    const statuses = []
    phone.subscribe(({ status }) => statuses.push(status))
    expect((await type(code)).providers).toHaveLength(7)
    world.sandbox.login((await pick('orbit')).url)
    expect((await world.finish(login)).providerId).toBe('orbit')
    expect(statuses).toEqual(['enteringCode', 'checking', 'choosingProvider', 'checking', 'navigating'])
  })

  it.each([
    ['in lower case, with a space', (code) => `${code.slice(0, 3)} ${code.slice(3)}`.toLowerCase()],
    ['with dashes', (code) => `${code.slice(0, 2)}-${code.slice(2, 4)}\u2013${code.slice(4)}`],
    ['pasted with invisible marks', (code) => `\uFEFF\u200e${code}\u00a0\r\n`],
    ['in full-width letters', (code) => code.replace(/./g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0))],
  ])('accepts a code typed %s', async (_, retype) => {
    const { type, code } = await tvAndPhone('skyband')
    expect(await type(retype(code))).toEqual(await type(code))
    expect((await type(code)).status).toBe('navigating')
  })

  it.each(['', '../x', 'A'.repeat(33), undefined])('refuses %j with no request', async (typed) => {
    const { world, type } = await tvAndPhone()
    world.newRequests()
    expect([(await type(typed)).error.code, world.newRequests()]).toEqual(['invalid_argument', []])
  })

  it('says that a code is wrong or has expired, and takes another', async () => {
    const { world, type, code } = await tvAndPhone('skyband')
    const refusal = { status: 'enteringCode', error: { code: expect.stringMatching(/^invalid_/) } }
    expect(await type('WRONG12')).toMatchObject(refusal)
    expect((await type(code)).status).toBe('navigating')
    await world.clock.advance(30 * MINUTE)
    expect(await type(code)).toMatchObject(refusal)
  })

  it('goes back to the code on a cancel, or on a provider that is not listed', async () => {
    const { type, pick, code } = await tvAndPhone()
    await type(code)
    expect(await pick(null)).toEqual({ status: 'enteringCode' })
    await type(code)
    expect((await pick('nobody')).error.code).toBe('unknown_provider')
  })

  it('is done at once when the provider needs no login', async () => {
    const { world, login, type, pick, code } = await tvAndPhone()
    world.sandbox.degrade('EXAMPLE', 'orbit', 'AuthNAll')
    await type(code)
    expect(await pick('orbit')).toEqual({ status: 'activated' })
    expect((await world.finish(login)).type).toBe('degraded')
  })
})
