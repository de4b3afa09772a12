import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { importTrace } from 'tve-enabler/inspect'
import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it, onTestFinished } from 'vitest'
import { firstFailure, UNHURRIED } from './failing.ts'
import { headlessDriver, remoteDriver } from './headless.ts'

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'kit traces '))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

const STEPS = ['launch', 'restart', 'play', 'pickProvider', 'logIn']

/** Fails at the play that follows the login, and keeps the scene of that check. */
async function fail(options, driver = headlessDriver()) {
  let scene
  const playing = (seen) => ((scene = seen), false)
  const journey = createJourney({ ...UNHURRIED, driver: { ...driver, see: { playing } }, ...options })
  return { failure: await firstFailure([journey.plan(...STEPS)]), scene }
}

describe('the trace of a failure', () => {
  it('is saved, named in the message, and marks each step of the shortened journey and the one that failed', async () => {
    const { failure } = await fail({ traceDir: join(newFolder(), 'new') })
    const trace = importTrace(readFileSync(failure.traceFile))

    expect(failure.message).toContain(`npx tve-enabler inspect "${failure.traceFile}"`)
    expect(trace).toEqual(failure.trace)
    expect(trace.marks.map(({ text }) => text)).toEqual([
      '1. launch',
      '2. play',
      '3. pickProvider',
      '4. logIn',
      '4. logIn failed',
    ])
    const [began, failed] = trace.marks.slice(-2)
    expect(failed).toMatchObject({ failed: true, detail: expect.stringContaining('Expected: the resource plays') })
    const during = trace.entries.filter(({ id }) => id > began.id && id < failed.id)
    expect(during.some(({ url }) => url?.includes('/decisions/authorize/'))).toBe(true)
    expect(during.some(({ kind }) => kind === 'step')).toBe(true)
  })

  it('holds no token, even when the screen showed one', async () => {
    const driver = { ...headlessDriver(), describe: ({ mediaToken }) => `Playing with ${mediaToken}` }
    const { failure, scene } = await fail({ maxReplays: 0 }, driver)
    const text = JSON.stringify(failure.trace)
    expect(text).toContain('Playing with')
    for (const secret of [scene.mediaToken.slice(0, 40), scene.code, scene.sandbox.softwareStatement]) {
      expect(text).not.toContain(secret)
    }
  })

  it('is one file for all the plans that one fault fails', async () => {
    const traceDir = newFolder()
    await fail({ traceDir })
    await fail({ traceDir })
    expect(readdirSync(traceDir)).toHaveLength(1)
  })

  it('is not printed with the error, and not saved with traceDir: false', async () => {
    const { failure } = await fail()
    expect(failure.trace.marks).toHaveLength(5)
    expect(Object.keys(failure)).not.toContain('trace')
    expect(failure.traceFile).toBeUndefined()
  })

  it('does not hide the failure when it cannot be saved', async () => {
    const traceDir = join(newFolder(), 'a file')
    writeFileSync(traceDir, '')
    const { failure } = await fail({ traceDir })
    expect(failure.message).toMatch(/^The step "logIn" failed\.[^]+Its trace could not be saved/)
    expect(failure.traceFile).toBeUndefined()
  })

  it('has the steps and requests of an app in another process', async () => {
    const driver = {
      ...remoteDriver(),
      describe: () => 'Sign in\n\u001b[2Jto watch',
      do: { signIn: () => Promise.reject(new Error('No such button.')) },
    }
    const journey = createJourney({ ...UNHURRIED, serve: true, patienceMs: 30_000, maxReplays: 0, driver })
    const failure = await firstFailure([journey.plan('launch', 'signIn')])
    const { entries, marks } = importTrace(JSON.stringify(failure.trace))

    expect(failure.message).toContain('Seen: the screen says "Sign in [2Jto watch".')
    expect(entries.slice(0, 2).map(({ url, status }) => [new URL(url).pathname, status])).toEqual([
      ['/o/client/register', 201],
      ['/o/client/token', 201],
    ])
    expect(marks.at(-1)).toMatchObject({ text: '2. signIn failed', failed: true })
  })
})
