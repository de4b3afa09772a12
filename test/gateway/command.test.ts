import { describe, expect, it } from 'vitest'
import { jsonLines, newUser, served } from '../cli/harness.ts'
import { post, signedInTv } from './native-app.ts'

/** The store's time-out must not be hurried. */
const user = () => newUser({ now: Date.now, setTimeout, clearTimeout })
const LISTENING = /listening at (\S+)/

describe('tve-enabler gateway', () => {
  it("needs only a sandbox's address, warns of the memory store, and logs no secret", async () => {
    const sandbox = await served()
    const command = user().start(['gateway', '--base-url', sandbox.baseUrl])
    const url = await command.prints(LISTENING)
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/)
    expect((await fetch(`${url}/health`)).status).toBe(200)
    const tv = await signedInTv(url, sandbox)
    const { result } = await tv('play', { resource: 'news' })
    expect(sandbox.requests.at(-1).headers['x-forwarded-for']).toBe('127.0.0.1')

    const { code, stdout } = await command.interrupt()
    expect(code).toBe(0)
    expect(stdout).toContain('a restart forgets everyone')
    expect(stdout).toMatch(/^200 play \d+ms EXAMPLE [\w-]{8}$/m)
    for (const secret of [tv.secret, result.mediaToken, sandbox.softwareStatement]) expect(stdout).not.toContain(secret)
  })

  it('answers the requests under way before it stops', async () => {
    const sandbox = await served()
    const command = user().start(['gateway', '--base-url', sandbox.baseUrl])
    const url = await command.prints(LISTENING)
    const tv = await signedInTv(url, sandbox)
    sandbox.setLatency(200)
    const ended = new Promise((resolve) => sandbox.onRequest(() => resolve(command.interrupt())))
    expect((await tv('play', { resource: 'news' })).status).toBe(200)
    expect((await ended).code).toBe(0)
    await expect(fetch(`${url}/health`)).rejects.toThrow()
  })

  it('takes lists from repeated flags and from variables, and logs JSON', async () => {
    const sandbox = await served()
    const env = {
      TVE_BASE_URL: sandbox.baseUrl,
      TVE_REQUESTOR: 'OTHER',
      TVE_ORIGIN: 'https://a.example, https://b.example',
    }
    const flags = ['--requestor', 'EXAMPLE', '--requestor', 'SISTER', '--base-path', '/tve/', '--json']
    const command = user().start(['gateway', ...flags], { env })
    const url = await command.prints(/"url":"([^"]+)"/)
    const { secret } = await post(url, 'devices', { headers: { origin: 'https://b.example' } })
    for (const id of ['EXAMPLE', 'SISTER', 'OTHER']) await post(url, `requestors/${id}/providers`, { secret })
    const [start, ...logged] = jsonLines((await command.interrupt()).stdout)
    expect(start).toMatchObject({ store: 'memory', url: expect.stringMatching(/\/tve$/) })
    expect(logged.map(({ status }) => status)).toEqual([201, 200, 200, 403])
  })

  it.each([
    [['--trusted-proxy', 'my-proxy'], /^error: --trusted-proxy must be a list of addresses/],
    [['--redirect-url', 'example.tv'], /^error: --redirect-url must be/],
    [['--redis', 'user:hunter2@cache'], /^error: --redis must be a URL such as(?!.*hunter2)/],
    [['--redis-cluster', ','], /at least one node/],
    [['--redis', 'one', '--redis-cluster', 'other'], /not both/],
  ])('refuses %j', async (flags, message) => {
    const { code, stderr } = await user().run(['gateway', '--base-url', (await served()).baseUrl, ...flags])
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)])
  })

  it('names each missing setting, and a port that is in use', async () => {
    expect((await user().run(['gateway'])).stderr).toContain('--base-url')
    const { stderr } = await user().run(['gateway', '--base-url', 'https://service.invalid', '--domain', 'example.tv'])
    expect(stderr).toContain('Give --software-statement, --requestor, and --redirect-url')
    const { baseUrl } = await served()
    const taken = await user().run(['gateway', '--base-url', baseUrl, '--port', new URL(baseUrl).port])
    expect([taken.code, taken.stderr]).toEqual([2, expect.stringContaining('the port is in use')])
  })
})
