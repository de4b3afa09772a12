import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { serveSandbox } from 'tve-enabler/sandbox'
import { onTestFinished } from 'vitest'
import { Failure } from '../../src/cli/failure.ts'
import { run } from '../../src/cli/run.ts'
import { scratchFolder } from '../storage/scratch.ts'

/** Sockets need real time, so only the waits are cut: polls, back-off and the countdown, but no time-out or expiry. */
export function hurriedClock() {
  const clock = {
    offset: 0,
    now: () => Date.now() + clock.offset,
    setTimeout: (run, ms) => setTimeout(run, ms <= 5000 ? ms / 100 : ms).unref(),
    clearTimeout,
  }
  return clock
}

export async function served(options = {}) {
  const sandbox = await serveSandbox({ keyBits: 1024, ...options })
  onTestFinished(() => sandbox.close())
  return sandbox
}

/** A user with an empty home folder. Each command runs in this process, and shares nothing with the last but files. */
export function newUser(clock = hurriedClock()) {
  const home = scratchFolder()

  function start(args, { env = {}, stdin = Readable.from([]), isTTY = false } = {}) {
    const stopping = new AbortController()
    const text = { stdout: '', stderr: '' }
    let onWrite = () => {}
    const stream = (name) => ({ isTTY, write: (chunk) => ((text[name] += chunk), onWrite()) })
    const ended = run(args, {
      env: { HOME: home, ...env },
      stdout: stream('stdout'),
      stderr: stream('stderr'),
      openStdin: () => stdin,
      invocation: 'tve-enabler',
      signal: stopping.signal,
      clock,
    }).then((code) => ({ code, ...text }))

    function interrupt() {
      stopping.abort(new Failure(130, 'interrupted', 'Stopped by SIGINT.'))
      return ended
    }
    onTestFinished(async () => void (await interrupt()))

    const prints = (pattern) =>
      new Promise<string>((resolve, reject) => {
        onWrite = () => pattern.test(text.stdout) && resolve(pattern.exec(text.stdout).at(-1))
        onWrite()
        ended.then((result) => reject(new Error(`It ended without printing ${pattern}: ${JSON.stringify(result)}`)))
      })
    return { ended, interrupt, prints, shownCode: () => prints(/(?: {4}|"code":")([A-Z0-9]{7})\b/) }
  }

  return {
    home,
    store: join(home, '.config', 'tve-enabler', 'store.json'),
    start,
    run: (args, options?) => start(args, options).ended,
    save(name, content) {
      writeFileSync(join(home, name), content)
      return join(home, name)
    },
    async logIn(sandbox, args: string[] = [], providerId = 'cablevue') {
      const login = start(['login', '--base-url', sandbox.baseUrl, ...args])
      sandbox.activate(await login.shownCode(), { providerId })
      return login.ended
    },
  }
}

export const jsonLines = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))

/** The same text as editors and shells save it. */
export const SAVED_FORMS = {
  'a byte-order mark and CRLF': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`,
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}\r\n`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}\n`, 'utf16le').swap16(),
  'wrapped lines': (text) => `\n${text.replace(/[^\s-]{40}/g, '$&\n')}\n\n`,
}
