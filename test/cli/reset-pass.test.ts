import { createAccessEnabler, memoryStorage } from 'tve-enabler'
import { describe, expect, it, onTestFinished } from 'vitest'
import { jsonLines, newUser, SAVED_FORMS, served } from './harness.ts'

const ODD_ID = 'tv 1&device_id=all#é'

async function usePass({ baseUrl, softwareStatement, http }, providerId, deviceId, email?) {
  const tv = createAccessEnabler({
    baseUrl,
    softwareStatement,
    http,
    deviceId,
    domainName: 'example.tv',
    storage: memoryStorage(),
    tempPassIdentity: email && { email },
  })
  onTestFinished(tv.stop)
  await tv.setRequestor('EXAMPLE')
  await tv.setSelectedProvider(providerId)
  await tv.getAuthentication()
  await tv.getAuthorization('news')
}

const resets = ({ requests }) => requests.filter(({ method }) => method === 'DELETE')
const resetAt = ({ baseUrl }, ...flags) => newUser().run(['reset-pass', '--base-url', baseUrl, ...flags])

describe('tve-enabler reset-pass', () => {
  it("resets one device's pass, and nobody else's", async () => {
    const sandbox = await served()
    for (const deviceId of [ODD_ID, 'tv 1']) await usePass(sandbox, 'temppass', deviceId)
    const { code, stdout } = await resetAt(sandbox, '--provider', 'temppass', '--device-id', ODD_ID, '--json')
    expect([code, jsonLines(stdout)]).toEqual([0, [expect.objectContaining({ status: 'reset', by: 'device' })]])
    expect(sandbox.passes().map(({ deviceId }) => deviceId)).toEqual(['tv 1'])
  })

  it("resets one viewer's promotional pass by key, and then by device", async () => {
    const sandbox = await served()
    for (const name of ['a', 'b']) await usePass(sandbox, 'promopass', `tv-${name}`, `hash-${name}`)
    expect((await resetAt(sandbox, '--provider', 'promopass', '--device-id', 'tv-a')).code).toBe(0)
    expect(sandbox.passes()).toHaveLength(2)
    expect((await resetAt(sandbox, '--provider', 'promopass', '--key', 'hash-a')).code).toBe(0)
    expect(sandbox.passes().map(({ deviceId }) => deviceId)).toEqual(['tv-b'])
  })

  it.each([
    [[]],
    [['--device-id', '']],
    [['--device-id', ' ']],
    [['--device-id', '\u200B']],
    [['--device-id', 'all']],
    [['--key', ' ALL\r']],
    [['--key', 'a', '--device-id', 'b']],
    [['--key', 'a', '--key', 'b']],
  ])('sends nothing for %j', async (flags) => {
    const sandbox = await served()
    expect([(await resetAt(sandbox, '--provider', 'temppass', ...flags)).code, sandbox.requests]).toEqual([2, []])
  })

  it('takes a new token after a 401, and names each other failure', async () => {
    const sandbox = await served()
    const reset = (providerId = 'temppass') => resetAt(sandbox, '--provider', providerId, '--device-id', 'tv')
    sandbox.fault({ endpoint: 'resetPass', status: 401 })
    expect((await reset()).code).toBe(0)
    expect(new Set(resets(sandbox).map(({ headers }) => headers.authorization)).size).toBe(2)

    expect(await reset('cablevue')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--provider is a TempPass'),
    })
    for (const fault of [{ status: 503 }, { drop: 'request' }, { status: 200, body: '<html>Hotel</html>' }]) {
      sandbox.fault({ endpoint: 'resetPass', ...fault })
      expect(await reset()).toMatchObject({ code: 5, stdout: '' })
    }
  })

  it.each(Object.entries(SAVED_FORMS))('reads a statement with %s', async (_, save) => {
    const [sandbox, user] = [await served(), newUser()]
    const env = { TVE_BASE_URL: sandbox.baseUrl, TVE_REQUESTOR: 'EXAMPLE', TVE_PROVIDER: 'temppass' }
    const file = user.save('statement.txt', save(sandbox.softwareStatement))
    expect((await user.run(['reset-pass', '--software-statement', file, '--device-id', 'tv'], { env })).code).toBe(0)
  })

  it("sends no other service's token to production's management origin", async () => {
    const { code, stderr } = await resetAt({ baseUrl: 'https://service.invalid' }, '--device-id', 'tv')
    expect([code, stderr]).toEqual([2, expect.stringContaining('--management-url')])
  })
})
