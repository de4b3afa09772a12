import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { parseToken } from 'tve-enabler/tokens'
import { describe, expect, it } from 'vitest'
import { hurriedClock, jsonLines, newUser, SAVED_FORMS, served } from './harness.ts'

async function signedIn(options?) {
  const [sandbox, user] = [await served(options), newUser()]
  expect(await user.logIn(sandbox)).toMatchObject({ code: 0, stderr: '' })
  sandbox.requests.length = 0
  return { sandbox, user }
}

/** A service that, like Adobe's, publishes no statement. */
const servedLikeAdobe = () =>
  served({ routes: ({ url }) => (url.includes('/sandbox/') ? new Response('', { status: 404 }) : undefined) })

describe('login', () => {
  it('needs only the address of a sandbox, and prints plain lines to a pipe', async () => {
    const [sandbox, user] = [await served(), newUser()]
    const { code, stdout } = await user.logIn(sandbox, [], 'skyband')
    expect(code).toBe(0)
    expect(stdout).toContain(`Open ${sandbox.baseUrl}/activate and enter this code:`)
    expect(stdout).toContain('(in 30 minutes)')
    expect(stdout).toContain('Signed in to EXAMPLE with SkyBand (skyband)')
    expect(stdout).toMatch(/^[\n -~]+$/)
    expect(statSync(user.store).mode & 0o777).toBe(0o600)
  })

  it('counts down on a terminal, tells of an outage, and erases the countdown before the result', async () => {
    const clock = hurriedClock()
    const [sandbox, user] = [await served(), newUser(clock)]
    const login = user.start(['login', '--base-url', sandbox.baseUrl], { isTTY: true, env: { NO_COLOR: '1' } })
    const code = await login.shownCode()
    await login.prints(/(30:00|2[1-9]:\d\d) left/)
    clock.offset = 10 * 60_000
    await login.prints(/(20:00|1\d:\d\d) left/)
    sandbox.setOffline(true)
    await login.prints(/Waiting for the service to come back/)
    sandbox.setOffline(false)
    sandbox.activate(code, { providerId: 'cablevue' })
    expect((await login.ended).stdout).toContain('Ctrl-C stops.\r\x1b[KSigned in')
  })

  it('gives the code and then the sign-in as JSON lines', async () => {
    const [sandbox, user] = [await served(), newUser()]
    expect(jsonLines((await user.logIn(sandbox, ['--json'])).stdout)).toMatchObject([
      { status: 'awaitingSecondScreen', activationUrl: `${sandbox.baseUrl}/activate`, expiresAt: expect.any(Number) },
      { status: 'signedIn', requestorId: 'EXAMPLE', provider: { id: 'cablevue' } },
    ])
  })

  it('takes the provider from a flag, also in place of the one signed in', async () => {
    const { sandbox, user } = await signedIn()
    const login = user.start(['login', '--provider', 'orbit'])
    sandbox.activate(await login.shownCode())
    expect((await login.ended).stdout).toContain('with Orbit')
    expect((await user.run(['status'])).stdout).toContain('with Orbit')
  })

  it('shows no code for a TempPass', async () => {
    const { code, stdout } = await newUser().run([
      'login',
      '--base-url',
      (await served()).baseUrl,
      '--provider=temppass',
    ])
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^Signed in to EXAMPLE with Free preview/)])
  })

  it('asks who uses a promotional pass, and remembers it for each play', async () => {
    const user = newUser()
    const login = ['login', '--base-url', (await served()).baseUrl, '--provider', 'promopass']
    expect(await user.run(login)).toMatchObject({ code: 2, stderr: expect.stringContaining('--pass-identity') })
    expect((await user.run([...login, '--pass-identity', 'email=f7ee5ec7'])).code).toBe(0)
    expect((await user.run(['authorize', 'news'])).code).toBe(0)
  })

  it('ends with 3 when another terminal logs out', async () => {
    const [sandbox, user] = [await served(), newUser()]
    const login = user.start(['login', '--base-url', sandbox.baseUrl])
    await login.shownCode()
    await user.run(['logout'])
    expect(await login.ended).toMatchObject({ code: 3, stderr: expect.stringContaining('a logout') })
  })

  it('lists the providers when one is unknown, and keeps the sign-in', async () => {
    const { user } = await signedIn({ providers: ['cablevue', 'skyband'] })
    expect(await user.run(['login', '--provider', 'cable'])).toEqual({
      code: 2,
      stdout: '',
      stderr: 'error: EXAMPLE has no provider "cable". Give --provider one of: cablevue, skyband.\n',
    })
    expect((await user.run(['status'])).code).toBe(0)
  })

  it('goes on with the same code after Ctrl-C, and status shows that code', async () => {
    const [sandbox, user] = [await served(), newUser()]
    const first = user.start(['login', '--base-url', sandbox.baseUrl])
    const code = await first.shownCode()
    expect(await first.interrupt()).toMatchObject({ code: 130, stderr: '' })
    expect(await user.run(['status'])).toMatchObject({ code: 3, stdout: expect.stringContaining(code) })

    const second = user.start(['login'])
    expect(await second.shownCode()).toBe(code)
    sandbox.activate(code, { providerId: 'cablevue' })
    expect((await second.ended).code).toBe(0)
  })

  it('finishes a login that was activated while it was not running', async () => {
    const [sandbox, user] = [await served(), newUser()]
    const first = user.start(['login', '--base-url', sandbox.baseUrl])
    const code = await first.shownCode()
    await first.interrupt()
    sandbox.activate(code, { providerId: 'skyband' })
    expect((await user.run(['status'])).stdout).toContain('Not signed in yet. To finish, run: tve-enabler login\n')
    expect(await user.run(['login'])).toMatchObject({ code: 0, stdout: expect.stringContaining('with SkyBand') })
  })

  it('keeps a waiting code for the same provider, and replaces it for another', async () => {
    const [{ baseUrl }, user] = [await served(), newUser()]
    const codes: string[] = []
    for (const provider of ['orbit', 'orbit', 'skyband']) {
      const login = user.start(['login', '--base-url', baseUrl, '--provider', provider])
      codes.push(await login.shownCode())
      await login.interrupt()
    }
    expect(codes.map((code) => codes.indexOf(code))).toEqual([0, 0, 2])
  })

  it('ends with 3 when the code dies', async () => {
    const [sandbox, user] = [await served(), newUser()]
    const login = user.start(['login', '--base-url', sandbox.baseUrl])
    await login.shownCode()
    sandbox.expireCodes()
    expect(await login.ended).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(`run: tve-enabler login --base-url ${sandbox.baseUrl}\n`),
    })
  })

  it('shows a code again only when the service has dropped the sign-in', async () => {
    const { sandbox, user } = await signedIn()
    expect(await user.run(['login'])).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Signed in/) })
    sandbox.dropProfiles()
    sandbox.revokeClients()
    sandbox.expireAccessTokens()
    expect((await user.logIn(sandbox, [], 'skyband')).stdout).toContain('with SkyBand')
  })
})

describe('status, authorize and logout', () => {
  it('find their settings in the store, and make no request that they can spare', async () => {
    const { sandbox, user } = await signedIn()
    expect(await user.run(['status'])).toMatchObject({ code: 0, stdout: expect.stringContaining('(in 30 days)') })
    expect(sandbox.requests).toEqual([])

    const { code, stdout, stderr } = await user.run(['authorize', 'news', '--verbose'])
    expect([code, stderr]).toEqual([0, 'POST /api/v2/EXAMPLE/decisions/authorize/cablevue 200\n'])
    expect(stdout).toMatch(/^\S+\n$/)
    expect(parseToken(stdout)).toMatchObject({ kind: 'media', resource: 'news', providerId: 'cablevue' })

    expect(await user.run(['logout'])).toMatchObject({ code: 0, stderr: '' })
    expect(sandbox.profiles()).toEqual([])
    expect((await user.run(['status'])).code).toBe(3)
    expect(await user.run(['authorize', 'news'])).toMatchObject({ code: 3, stdout: '' })
  })

  it('need no service and create no file before the first login', async () => {
    const user = newUser()
    expect(await user.run(['status', '--json'])).toMatchObject({ code: 3, stdout: '{"status":"signedOut"}\n' })
    expect(await user.run(['authorize', 'news'])).toMatchObject({ code: 3, stderr: expect.stringContaining('login') })
    expect((await user.run(['logout'])).code).toBe(0)
    expect(existsSync(join(user.home, '.config'))).toBe(false)
  })

  it("report a denial with 4 and the provider's own text", async () => {
    const { user } = await signedIn()
    const details = 'Your CableVue package does not include "sports".'
    expect(await user.run(['authorize', 'sports'])).toEqual({
      code: 4,
      stdout: '',
      stderr: expect.stringContaining(details),
    })
    expect(jsonLines((await user.run(['--json', 'authorize', 'sports'])).stdout)).toMatchObject([
      { error: { code: 'authorization_denied_by_mvpd', details } },
    ])
  })

  it('notice a dropped sign-in when they ask the service', async () => {
    const { sandbox, user } = await signedIn()
    sandbox.dropProfiles()
    expect((await user.run(['status'])).code).toBe(0)
    expect((await user.run(['status', '--refresh'])).code).toBe(3)
  })

  it('stay signed in through an outage, and can log out in one', async () => {
    const { sandbox, user } = await signedIn()
    sandbox.setOffline(true)
    expect((await user.run(['authorize', 'news'])).code).toBe(5)
    expect((await user.run(['status'])).code).toBe(0)
    expect(await user.run(['logout'])).toMatchObject({ code: 0, stderr: expect.stringContaining('did not confirm') })
    expect(sandbox.profiles()).toHaveLength(1)
    sandbox.setOffline(false)
    expect(await user.run(['logout'])).toMatchObject({ code: 0, stderr: '' })
    expect(sandbox.profiles()).toEqual([])
  })

  it("do not take a captive portal's page for the service's consent to a logout", async () => {
    const { sandbox, user } = await signedIn({
      routes: ({ url }) => (url.includes('/logout/') ? new Response('<html>') : undefined),
    })
    expect(await user.run(['logout'])).toMatchObject({ code: 0, stderr: expect.stringContaining('did not confirm') })
    expect(sandbox.profiles()).toHaveLength(1)
  })

  it('never claim a logout or a login that the store could not keep', async () => {
    const { user } = await signedIn()
    // It can be read, but its draft's name is too long. Unlike a permission, that stops root too.
    const store = user.save('s'.repeat(245), readFileSync(user.store))
    for (const args of [['logout'], ['login', '--provider', 'temppass']]) {
      expect(await user.run([...args, '--store', store])).toMatchObject({ code: 6, stdout: '' })
    }
  })

  it('advise a login to the same requestor and store', async () => {
    const [sandbox, user] = [await served(), newUser()]
    const store = join(user.home, 'second tv.json')
    await user.logIn(sandbox, ['--store', store])
    const advice = `To sign in, run: tve-enabler login --requestor OTHER --store '${store}'\n`
    expect((await user.run(['status', '--requestor=OTHER', '--store', store])).stdout).toContain(advice)
    expect((await user.run(['authorize', 'news', '--requestor=OTHER', '--store', store])).stderr).toContain(advice)
  })

  it('print no credential, whatever they are asked to print', async () => {
    const [sandbox, user] = [await served(), newUser()]
    const results = [await user.logIn(sandbox, ['--verbose', '--json'])]
    for (const args of [['status', '--refresh'], ['authorize', 'news'], ['authorize', 'sports'], ['logout']]) {
      results.push(await user.run([...args, '--verbose', '--json']))
    }
    const secrets = readFileSync(user.store, 'utf8').match(/(?<=(clientSecret|token|softwareStatement)\\":\\")[^\\]+/g)
    expect(secrets).toHaveLength(3)
    for (const secret of secrets!) expect(JSON.stringify(results)).not.toContain(secret)
  })

  it("keep the service's text from acting on the terminal, and keep it whole in JSON", async () => {
    const displayName = 'Câble\x1b[2J\x1b]0;title\x07\u202e\x9b1m\r\nVue'
    const { user } = await signedIn({ providers: [{ id: 'cablevue', displayName }] })
    const shown = String.raw`Câble\u001b[2J\u001b]0;title\u0007\u202e\u009b1m  Vue`
    expect((await user.run(['status'])).stdout).toContain(`with ${shown} (cablevue)`)
    expect((await user.run(['authorize', 'sports'])).stderr).toContain(`Your ${shown} package`)
    const { stdout } = await user.run(['status', '--json'])
    expect(stdout).toMatch(/^[ -~â]+\n$/)
    expect(JSON.parse(stdout).provider.displayName).toBe(displayName)
  })
})

describe('settings', () => {
  it('are named when they are missing', async () => {
    const { baseUrl } = await servedLikeAdobe()
    expect(await newUser().run(['login', '--base-url', baseUrl, '--domain', 'example.tv'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Give --requestor and --software-statement, or set TVE_REQUESTOR and'),
    })
  })

  it('come from a flag, else a variable that is not empty, else the last login', async () => {
    const [sandbox, user] = [await servedLikeAdobe(), newUser()]
    const env = {
      TVE_BASE_URL: `${sandbox.baseUrl}/`,
      TVE_REQUESTOR: 'OTHER',
      TVE_SOFTWARE_STATEMENT: sandbox.softwareStatement,
      TVE_DOMAIN: 'example.tv',
      TVE_STORE: '~/elsewhere.json',
    }
    const login = user.start(['login', '--requestor', 'SISTER', '--provider', 'skyband'], { env })
    sandbox.login(await login.prints(/Or log in at (\S+)/))
    expect((await login.ended).stdout).toContain('Signed in to SISTER')
    expect((await user.run(['status'], { env })).stdout).toContain('Not signed in to OTHER')
    const store = join(user.home, 'elsewhere.json')
    expect((await user.run(['status', '--store', store], { env: { TVE_REQUESTOR: '' } })).code).toBe(0)
    expect((await user.run(['login', '--help'], { env })).stdout).not.toContain(sandbox.softwareStatement)
  })

  it("never carry one service's statement to another", async () => {
    const { user } = await signedIn()
    const other = await servedLikeAdobe()
    expect((await user.run(['login', '--base-url', other.baseUrl])).code).toBe(2)
    expect((await user.run(['authorize', 'news', '--base-url', other.baseUrl])).code).toBe(3)
    expect(other.requests).toEqual([])
  })

  it.each([
    ['--requestor', 'NOBODY'],
    ['--software-statement', 'eyJhIjoxfQ.eyJiIjoyfQ.c2ln'],
    ['--domain', 'unregistered.test', '--provider', 'skyband'],
  ])('that work are not replaced by a wrong %s', async (...flags) => {
    const { user } = await signedIn()
    expect(await user.run(['login', ...flags])).toMatchObject({ code: 2, stderr: expect.stringContaining(flags[0]) })
    expect((await user.run(['authorize', 'news'])).code).toBe(0)
    expect((await user.run(['login', '--provider', 'temppass'])).code).toBe(0)
  })

  it.each(Object.entries(SAVED_FORMS))('take a statement from a file with %s', async (_, saveAs) => {
    const [sandbox, user] = [await served(), newUser()]
    const statement = sandbox.softwareStatementFor('EXAMPLE')
    await user.logIn(sandbox, ['--software-statement', user.save('statement.txt', saveAs(statement))])
    expect(sandbox.registrations()).toMatchObject([{ softwareStatement: statement }])
  })

  it.each([
    ['cut off', 'eyJzZWNyZXQ.eyJzZWNyZXQ', 'one whole software statement'],
    ['empty', '', 'one whole software statement'],
    ['too large', 'eyJzZWNyZXQ'.repeat(10_000), 'limit of 64 KiB'],
  ])('refuse a statement that is %s, without quoting it', async (_, content, cause) => {
    const [{ baseUrl }, user] = [await served(), newUser()]
    const { code, stderr } = await user.run([
      'login',
      '--base-url',
      baseUrl,
      '--software-statement',
      user.save('s', content),
    ])
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)])
    expect(stderr).not.toContain('eyJzZWNyZXQ')
  })

  it('ask whether the sandbox is running when no answer comes', async () => {
    const sandbox = await served({ routes: () => void sandbox.close() })
    expect(await newUser().run(['login', '--base-url', sandbox.baseUrl])).toMatchObject({
      code: 5,
      stderr: expect.stringContaining('Is the sandbox running'),
    })
  })

  it.each([['login'], ['status'], ['authorize', 'news'], ['logout']])(
    'in a store that cannot be read end %s with 6, and are left as they are',
    async (...args) => {
      const user = newUser()
      const store = user.save('store.json', '{"format": "tve-en')
      expect(await user.run([...args, '--store', store])).toMatchObject({
        code: 6,
        stderr: expect.stringContaining('not valid JSON'),
      })
      expect(readFileSync(store, 'utf8')).toBe('{"format": "tve-en')
      mkdirSync(user.store, { recursive: true })
      expect(await user.run(args)).toMatchObject({ code: 6, stderr: expect.stringContaining('a folder') })
    },
  )
})
