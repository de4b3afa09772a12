import { readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { walkthrough } from '../../src/cli/commands/walkthrough.ts'
import { invocationOf } from '../../src/cli/invocation.ts'
import { hurriedClock, jsonLines, newUser, SAVED_FORMS, served } from './harness.ts'

describe('the command line', () => {
  it("prints the package's version", async () => {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
    expect(await newUser().run(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' })
  })

  it('has each of its commands and flags in the manual', async () => {
    const manual = readFileSync(new URL('../../docs/reference/command.md', import.meta.url), 'utf8')
    const user = newUser()
    const commands = (await user.run(['--help'])).stdout.match(/(?<=^ {2})[a-z]+/gm)!.filter((name) => name !== 'help')
    expect(commands.length).toBeGreaterThanOrEqual(8)
    for (const command of commands) {
      const flags = (await user.run([command, '--help'])).stdout.match(/--[a-z-]+/g)!
      for (const name of [command, ...flags]) expect(manual).toContain(`\`${name}`)
    }
  })

  it.each([
    [[], 'Usage: tve-enabler'],
    [['logn'], 'Did you mean login?'],
    [['login', '--base-ur', 'x'], 'Did you mean --base-url?'],
    [['login'], 'there is no default'],
    [['login', '--base-url', 'http://service.invalid'], 'only on loopback'],
    [['login', '--base-url', 'localhost:8080'], 'must begin with https://'],
    [['login', '--base-url', 'https://service.invalid/api/v2'], 'Use https://service.invalid.'],
    [['login', '--base-url', 'https://me:secret@service.invalid'], 'must not hold a user name'],
    [['login', '--base-url', 'https://service.invalid', '--activation-url', 'activate'], 'must be a whole URL'],
    [['login', '--base-url', 'https://service.invalid', '--software-statement', 'absent.txt'], 'no such file'],
    [['login', '--software-statment=eyJhIjoxfQ.secret.c2ln'], "'--software-statment=[hidden]'"],
    [['login', '--base-url', 'eyJhIjoxfQ.secret.c2ln'], 'It is "[hidden]"'],
    [['<signatureInfo>secret<signatureInfo>'], "unknown command '[hidden]'"],
    [['verify', `-----BEGIN PRIVATE KEY-----\n${'secret'.repeat(10)}`], 'KEY-----[hidden]'],
    [['login', '--base-url', 'https://service.invalid', '--pass-identity', 'secret'], 'such as email=<hash>'],
    [['sandbox', '--latency', '-1'], 'from 0 to 600000'],
    [['login', '--requestor', ' '], 'It is empty'],
    [['authorize'], "missing required argument 'resource'"],
    [['authorize', 'news', 'sports'], 'too many arguments'],
    [['sandbox', '--port', '80a'], 'from 0 to 65535'],
    [['demo', '--port', '65536'], 'from 0 to 65535'],
    [['verify'], '--public-key'],
    [['verify', '--public-key', 'https://service.invalid/key.pem'], 'only on loopback'],
    [['verify', '--public-key', '-'], 'both come from standard input'],
    [['verify', '--public-key', '.'], 'it is a folder'],
    [['verify', '--resource', ''], 'It is empty'],
    [['verify', '--at', '2026-01-31T12:00:00'], 'with its zone'],
    [['verify', '--at', '2026-02-30T12:00:00Z'], 'with its zone'],
    [['\x1b[2Jwipe\x07'], "unknown command '\\u001b[2Jwipe\\u0007'"],
  ])('refuses %j with 2, before any request', async (args, cause) => {
    const send = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('No request is due.'))
    onTestFinished(() => send.mockRestore())
    const { code, stdout, stderr } = await newUser().run(args)
    expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(cause)])
    expect(stderr).not.toMatch(/^\s+at |secret/m)
    expect(send).not.toHaveBeenCalled()
  })

  it('gives a mistyped flag as JSON too', async () => {
    expect(jsonLines((await newUser().run(['status', '--nope', '--json'])).stdout)).toEqual([
      { error: { code: 'invalid_argument', message: "unknown option '--nope'. See --help." } },
    ])
  })

  it.each([
    ['/usr/bin/tve-enabler', { PATH: '/bin:/usr/bin/' }, 'tve-enabler'],
    ['/app/node_modules/.bin/tve-enabler', { PATH: '/app/node_modules/.bin', npm_execpath: 'npm' }, 'npx tve-enabler'],
    ['/app/node_modules/.bin/tve-enabler', { PATH: '/bin' }, '/app/node_modules/.bin/tve-enabler'],
    ["/Jo's code/dist/cli.js", {}, "node '/Jo'\\''s code/dist/cli.js'"],
    ['/clone/src/cli/main.ts', { npm_execpath: 'npm' }, 'npx tsx /clone/src/cli/main.ts'],
  ])('started as %s, tells another terminal how to start it', (script, env, expected) => {
    expect(invocationOf(script, env)).toBe(expected)
  })
})

describe('sandbox and demo', () => {
  it('prints commands that work as they are pasted, and ends with 0 on Ctrl-C', async () => {
    const user = newUser()
    const sandbox = user.start(['sandbox'])
    const pasted = async (pattern) => (await sandbox.prints(pattern)).split(' ')
    const login = user.start([...(await pasted(/tve-enabler (login .*)/)), '--provider', 'temppass'])
    expect((await login.ended).code).toBe(0)
    const activationUrl = await sandbox.prints(/http\S+\/activate/)
    expect(await (await fetch(activationUrl)).text()).toContain('Activate your TV')

    const stdin = Readable.from([Buffer.from((await user.run(await pasted(/tve-enabler (authorize \w+)/))).stdout)])
    expect((await user.run(await pasted(/tve-enabler (verify .*)/), { stdin })).stdout).toMatch(/^VALID_TOKEN\n/)
    expect(await sandbox.interrupt()).toMatchObject({ code: 0, stderr: expect.stringContaining('/o/client/token 201') })
    await expect(fetch(activationUrl)).rejects.toThrow()
  })

  it('serves the demo until Ctrl-C', async () => {
    const demo = newUser().start(['demo', '--json'])
    const page = await fetch(JSON.parse(await demo.prints(/.+\n/)).url)
    expect([page.status, await page.text()]).toEqual([200, expect.stringContaining('<script')])
    expect(await demo.interrupt()).toMatchObject({ code: 0, stderr: '' })
  })

  it('throttles and delays when asked to', async () => {
    async function configurationUrl(...flags) {
      const sandbox = newUser().start(['sandbox', '--json', ...flags])
      return `${JSON.parse(await sandbox.prints(/.+\n/)).baseUrl}/api/v2/EXAMPLE/configuration`
    }
    const throttled = await configurationUrl('--throttle')
    const headers = { 'AP-Device-Identifier': `fingerprint ${btoa('one device')}` }
    const answers = await Promise.all(Array.from({ length: 30 }, () => fetch(throttled, { headers })))
    expect(answers.map(({ status }) => status)).toContain(429)

    const late = await configurationUrl('--latency', '600000')
    await expect(fetch(late, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({ name: 'TimeoutError' })
  })

  it.each(['sandbox', 'demo'])('%s names a port that is in use', async (command) => {
    const { port } = new URL((await served()).baseUrl)
    expect(await newUser().run([command, '--port', port])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`port ${port}: it is in use`),
    })
  })
})

describe('verify', () => {
  async function issued(resource = 'news') {
    const [sandbox, user] = [await served(), newUser()]
    await user.run(['login', '--base-url', sandbox.baseUrl, '--provider', 'temppass'])
    const { mediaToken, expiresAt } = JSON.parse((await user.run(['authorize', resource, '--json'])).stdout)
    const [file, env] = [user.save('token.txt', mediaToken), { TVE_PUBLIC_KEY: sandbox.publicKey }]
    return {
      sandbox,
      user,
      mediaToken,
      expiresAt,
      file,
      verify: (args, stdin?) => user.run(['verify', ...args], { env, stdin }),
    }
  }

  it.each(Object.entries(SAVED_FORMS))('reads a token and a key with %s', async (_, saveAs) => {
    const { sandbox, user, mediaToken, verify } = await issued()
    const [token, key] = [user.save('token', saveAs(mediaToken)), user.save('key', saveAs(sandbox.publicKey))]
    const { code, stdout } = await verify([
      token,
      '--public-key',
      key,
      '--requestor=EXAMPLE',
      '--resource=news',
      '--json',
    ])
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { status: 'VALID_TOKEN', token: { resource: 'news' } }])
  })

  it('ends with 4 and the reason for each token that must not play', async () => {
    const { user, mediaToken, expiresAt, file, verify } = await issued()
    const altered = user.save('altered', atob(mediaToken).replace('>news<', '>film<'))
    for (const [reason, ...args] of [
      ['wrong_resource', file, '--resource', 'sports'],
      ['wrong_requestor', file, '--requestor', 'SISTER'],
      ['expired', file, '--at', new Date(expiresAt + 60_000).toISOString()],
      ['bad_signature', altered],
      ['unreadable', '-'],
    ]) {
      const { code, stdout } = await verify([...args, '--json'])
      expect([code, JSON.parse(stdout).reason]).toEqual([4, reason])
    }
  })

  it('says what it did not check, and shows claims as text', async () => {
    const { file, verify } = await issued('two\nlines\u202e')
    const { stdout } = await verify([file, '--requestor', 'EXAMPLE'])
    expect(stdout).toContain('requestor  EXAMPLE\n  resource   two lines\\u202e  (not checked: no --resource)\n')
  })

  it('refuses endless input, waits for no keyboard, and stops on Ctrl-C', async () => {
    const { sandbox, user, verify } = await issued()
    const endless = new Readable({ read: () => endless.push('A'.repeat(50_000)) })
    expect(await verify([], endless)).toMatchObject({ code: 4, stdout: expect.stringContaining('limit of 256 KiB') })
    const silent = () => new Readable({ read() {} })
    expect((await verify([], Object.assign(silent(), { isTTY: true }))).code).toBe(2)
    const waiting = user.start(['verify'], { env: { TVE_PUBLIC_KEY: sandbox.publicKey }, stdin: silent() })
    expect(await waiting.interrupt()).toEqual({ code: 130, stdout: '', stderr: '' })
  })

  it('tells a bad key from a bad token, and never echoes a token given in place of its file', async () => {
    const { sandbox, mediaToken, file, verify } = await issued()
    expect(await verify([file, '--public-key', file])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('PEM'),
    })
    expect((await verify([file, '--public-key', `${sandbox.baseUrl}/key.pem`])).stderr).toContain('There is no key at')
    const { code, stderr } = await verify([mediaToken])
    expect([code, stderr.includes(mediaToken.slice(0, 20))]).toEqual([2, false])
  })
})

describe('walkthrough', () => {
  it('tells five stories, through the real pages, and passes its own checks', async () => {
    const { code, stdout, stderr } = await newUser().run(['walkthrough', '--json'])
    expect([code, stderr, stdout.match(/"error".*/)]).toEqual([0, '', null])
    const events = jsonLines(stdout)
    const all = (type, field) => events.filter((event) => event.type === type).map((event) => event[field])
    expect(all('chapter', 'title')).toHaveLength(5)
    expect(all('state', 'status').slice(0, 3)).toEqual(['initializing', 'signedOut', 'signingIn'])
    expect(all('request', 'path').slice(0, 2)).toEqual(['/o/client/register', '/o/client/token'])
    expect(all('page', 'title')).toEqual(
      expect.arrayContaining(['Log in to CableVue', 'Activate your TV', 'Logged out of CableVue']),
    )
    expect(events.at(-1)).toEqual({ type: 'end', checks: all('ok', 'claim').length })
    await expect(fetch(events[0].baseUrl)).rejects.toThrow()
  })

  it.each([
    [{ accounts: [{ id: 'basic' }] }, 'A check failed: denied'],
    [{ providers: ['skyband'] }, 'no provider "cablevue"'],
  ])('fails on a service that behaves otherwise: %j', async (world, message) => {
    const context = { output: { report() {} }, signal: new AbortController().signal, clock: hurriedClock() }
    await expect(walkthrough(context as never, world)).rejects.toThrow(message)
  })

  it('stops on Ctrl-C', async () => {
    const walking = newUser().start(['walkthrough'])
    await walking.prints(/choosingProvider/)
    const { code, stdout, stderr } = await walking.interrupt()
    expect([code, stderr, stdout.includes('checks passed')]).toEqual([130, '', false])
  })
})
