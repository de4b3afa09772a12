import { describe, expect, it } from 'vitest'
import { idOfKey } from '../../adapters/gateway-store/encrypted.ts'
import { jsonLines, newUser, SAVED_FORMS, served } from '../cli/harness.ts'
import { post, signedInTv } from './native-app.ts'

/** The store's time-out must not be hurried. */
const user = () => newUser({ now: Date.now, setTimeout, clearTimeout })
const LISTENING = /listening at (\S+)/
const CHECKED = /statement is accepted/
const [KEY, TOKEN] = [Buffer.alloc(32, 7).toString('base64'), 'a-token-of-some-length']

describe('tve-enabler gateway', () => {
  it("needs only a sandbox's address, warns of the memory store, and logs no secret", async () => {
    const sandbox = await served()
    const command = user().start(['gateway', '--base-url', sandbox.baseUrl])
    const url = await command.prints(LISTENING)
    await command.prints(CHECKED)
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
    await command.prints(CHECKED)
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
    expect(logged.flatMap(({ status }) => status ?? [])).toEqual([201, 200, 200, 403])
  })

  it.each([
    [['--trusted-proxy', 'my-proxy'], /^error: --trusted-proxy must be a list of addresses/],
    [['--redirect-url', 'example.tv'], /^error: --redirect-url must be/],
    [['--redis', 'user:hunter2@cache'], /^error: --redis must be a URL such as(?!.*hunter2)/],
    [['--redis-cluster', ','], /at least one node/],
    [['--redis', 'one', '--redis-cluster', 'other'], /not both/],
    [['--redis-sentinel', 'redis://127.0.0.1:1'], /needs --redis too/],
    [['--redis', 'redis://:100%@127.0.0.1:1'], /^error: --redis has a % in its password/],
    [['--domain', 'a.example', '--domain', 'b.example'], /^error: --domain is given twice/],
    [['--port', '0', '--port=0'], /^error: --port is given twice/],
    [['--socket', 'gateway.sock', '--port', '0'], /cannot be used with/],
    [['--socket', 'x'.repeat(120)], /is over 103 bytes long/],
    [['--admin-host', '127.0.0.1'], /needs --admin-port/],
    [['--admin-token', 'hunter2'], /^error: --admin-token must be(?!.*hunter2)/],
    [['--admin-token-file', 'hunter2'], /^error: Cannot read --admin-token-file(?!.*hunter2)/],
    [['--encryption-key', 'hunter2'], /^error: --encryption-key must be(?!.*hunter2)/],
    [['--encryption-key', KEY, '--encryption-key-file', 'keys.txt'], /not both/],
    [['--limit', 'openRequest=5'], /^error: --limit has no "openRequest"\. Use: openRequests/],
    [['--limit', 'openRequests=4,000'], /^error: --limit must be such as/],
    [['--limit', 'answerTimeoutMs=5s'], /with no unit/],
    [['--limit', 'openRequests=1,openRequests=2'], /twice for openRequests/],
    [['--pacing', '10'], /^error: --pacing must be off, or such as/],
    [['--drain-ms', '30000'], /at most --shutdown-ms/],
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

/** A gateway that has started, and has checked the service. */
async function serving(sandbox, flags = [], options?, someone = user()) {
  const command = someone.start(['gateway', '--json', '--base-url', sandbox.baseUrl, ...flags], options)
  const first = JSON.parse(await command.prints(/^.*\n/))
  await command.prints(/"check":"requestor"/)
  return { ...command, ...first }
}

describe("the gateway command's settings", () => {
  it('reach the gateway from variables', async () => {
    const sandbox = await served()
    const env = {
      TVE_NEW_DEVICES: '1/600000',
      TVE_ACCEPT_DEVICE_IDS: 'true',
      TVE_LIMIT: 'openRequests=9, retryShare=.5',
    }
    const { url } = await serving(sandbox, [], { env })
    const { secret } = await post(url, 'devices', { deviceId: 'a-stable-id-of-this-tv' })
    await post(url, 'requestors/EXAMPLE/login', { secret, providerId: 'cablevue' })
    expect(atob(sandbox.requests.at(-1).headers['ap-device-identifier'].split(' ')[1])).toBe('a-stable-id-of-this-tv')
    expect((await post(url, 'devices')).status).toBe(429)
  })

  it('give each requestor its own statement, from flags or from one variable', async () => {
    const [sandbox, someone] = [await served(), user()]
    const [own, other] = ['EXAMPLE', 'SISTER'].map(
      (id) => `${id}=${someone.save(id, sandbox.softwareStatementFor(id))}`,
    )
    for (const [flags, env] of [
      [['--software-statement', own, '--software-statement', other], {}],
      [[], { TVE_SOFTWARE_STATEMENT: `${own}, SISTER=${sandbox.softwareStatementFor('SISTER')}` }],
    ]) {
      const { url } = await serving(sandbox, flags, { env })
      const { secret } = await post(url, 'devices')
      for (const id of ['EXAMPLE', 'SISTER']) {
        expect((await post(url, `requestors/${id}/login`, { secret, providerId: 'cablevue' })).status).toBe(202)
      }
    }

    const refusal = async (...flags) => (await user().run(['gateway', '--base-url', sandbox.baseUrl, ...flags])).stderr
    const twice = (value) => ['--software-statement', value, '--software-statement', value]
    expect(await refusal(...twice(sandbox.softwareStatement))).toContain('Say whose each one is')
    expect(await refusal(...twice(own))).toContain('twice for EXAMPLE')
    expect(await refusal('--software-statement', own, '--requestor', 'EXAMPLE,OTHER')).toContain(
      'OTHER has no statement',
    )
    expect(await refusal('--software-statement', other, '--requestor', 'EXAMPLE')).toContain('names SISTER')
  })

  it.each(Object.entries(SAVED_FORMS).slice(0, 3))('read keys and a token from files with %s', async (_, save) => {
    const [sandbox, someone] = [await served(), user()]
    const keys = someone.save('keys.txt', save(`# The newest comes first.\n"${KEY}"\n\n${'A'.repeat(43)}= # 2025`))
    const flags = ['--encryption-key-file', keys, '--admin-token-file', someone.save('token.txt', save(TOKEN))]
    const { adminUrl, prints } = await serving(sandbox, [...flags, '--admin-port', '0'])
    await prints(new RegExp(`encrypted with the key ${idOfKey(KEY)}, and read with [\\da-f]{8}\\.`))
    const find = (token) =>
      fetch(`${adminUrl}/devices/K7MQ-2XD4-9FAB`, { headers: { Authorization: `Bearer ${token}` } })
    expect([(await find(TOKEN)).status, (await find(`${TOKEN}x`)).status]).toEqual([404, 401])
  })
})

describe('a gateway that is operated', () => {
  it('has metrics and support routes on the admin port only', async () => {
    const { url, adminUrl } = await serving(await served(), ['--admin-port', '0'], { env: { TVE_ADMIN_TOKEN: TOKEN } })
    const { secret } = await post(url, 'devices')
    const asBearer = (token) => ({ headers: { Authorization: `Bearer ${token}` } })
    const { supportId } = await (await fetch(`${url}/v1/devices/current`, asBearer(secret))).json()
    for (const path of ['/metrics', `/devices/${supportId}`]) {
      const statusAt = async (origin) => (await fetch(origin + path, asBearer(TOKEN))).status
      expect([await statusAt(adminUrl), await statusAt(url)]).toEqual([200, 404])
    }
  })

  it('fails /ready and goes on serving while it drains', async () => {
    const sandbox = await served()
    const { url, interrupt } = await serving(sandbox, ['--drain-ms', '2000'])
    expect((await fetch(`${url}/ready`)).status).toBe(200)
    const ended = interrupt()
    const answers = await Promise.all([fetch(`${url}/ready`), fetch(`${url}/live`), post(url, 'devices')])
    expect(answers.map(({ status }) => status)).toEqual([503, 200, 201])
    expect((await ended).code).toBe(0)
  })

  it('starts and is ready although its statement is refused, and logs that', async () => {
    const sandbox = await served()
    const { url, prints } = await serving(sandbox, ['--software-statement', `${sandbox.softwareStatement}x`])
    await prints(/"outcome":"failed".*invalid_software_statement/)
    expect((await fetch(`${url}/ready`)).status).toBe(200)
  })
})

describe('gateway --check', () => {
  const check = ({ baseUrl }, flags, env?) =>
    newUser().run(['gateway', '--check', '--base-url', baseUrl, ...flags], { env })

  it('ends with 0 when all is well', async () => {
    const { code, stdout } = await check(await served(), ['--requestor', 'EXAMPLE,SISTER'])
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^warning store: .*\nok +EXAMPLE: .*\nok +SISTER: .*\n$/)])
  })

  it.each([
    [
      'a changed statement',
      (sandbox) => ['--software-statement', `${sandbox.softwareStatement}x`],
      /--software-statement/,
    ],
    ["an SDK's statement", (sandbox) => ['--software-statement', sandbox.sdkSoftwareStatement], /scope api:client:v2/],
    [
      "another requestor's statement",
      (sandbox) => ['--software-statement', sandbox.softwareStatementFor('SISTER')],
      /Check --requestor and --software-statement/,
    ],
    ['a mistyped requestor', () => ['--requestor', 'EXMAPLE'], /EXMAPLE: .*Check --requestor/],
    ['another domain', () => ['--domain', 'notexample.tv'], /Adobe has registered example\.tv/],
  ])('names %s', async (_, toFlags, message) => {
    const sandbox = await served()
    const { code, stdout } = await check(sandbox, toFlags(sandbox))
    expect([code, stdout]).toEqual([2, expect.stringMatching(message)])
    expect(stdout).not.toContain('eyJ')
  })

  it('goes on past a store that is away and a requestor that is wrong, and tells all', async () => {
    const [sandbox, gone] = [await served(), await served()]
    await gone.close()
    const flags = ['--json', '--requestor', 'NOBODY,EXAMPLE', '--redis', gone.baseUrl.replace('http', 'redis')]
    const { code, stdout } = await check(sandbox, flags)
    expect([code, jsonLines(stdout)]).toMatchObject([
      6,
      [
        { check: 'store', outcome: 'failed', message: expect.stringContaining('ECONNREFUSED') },
        { check: 'requestor', requestorId: 'NOBODY', outcome: 'failed' },
        { check: 'requestor', requestorId: 'EXAMPLE', outcome: 'ok' },
      ],
    ])
  })

  it('tells an outage from a wrong setting', async () => {
    const sandbox = await served()
    sandbox.fault({ endpoint: 'configuration', status: 503, times: Infinity })
    expect((await check(sandbox, [])).code).toBe(5)
  })
})
