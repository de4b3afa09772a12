import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { createAccessEnabler } from 'tve-enabler'
import { fileStorage } from 'tve-enabler/node'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { scratchFolder } from '../storage/scratch.ts'
import { served } from './harness.ts'

const outdir = mkdtempSync(join(tmpdir(), 'tve-enabler-'))
const source = (path) => fileURLToPath(new URL(path, import.meta.url))

beforeAll(async () => {
  await build({
    entryPoints: { script: source('client-script.ts'), command: source('../../src/cli/main.ts') },
    alias: { 'tve-enabler': source('../../src/index.ts'), 'tve-enabler/node': source('../../src/node.ts') },
    external: ['*/demo.ts', '*/inspect.ts'],
    bundle: true,
    platform: 'node',
    outdir,
    outExtension: { '.js': '.cjs' },
  })
})
afterAll(() => rmSync(outdir, { recursive: true }))

function start(program, args, env = {}) {
  const child = spawn(process.execPath, [join(outdir, `${program}.cjs`), ...args], { env })
  onTestFinished(() => void child.kill('SIGKILL'))
  const text = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (text[name] += chunk))
  const ended = once(child, 'close').then(([code]) => ({ code, ...text }))
  const spoke = Promise.race([once(child.stdout, 'data'), ended]).then(() => text.stdout)
  return { child, ended, spoke }
}

async function runScripts({ baseUrl, softwareStatement }, path, jobs) {
  const scripts = jobs.map((job) => start('script', [JSON.stringify({ baseUrl, softwareStatement, path, ...job })]))
  await Promise.all(scripts.map(({ spoke }) => spoke))
  for (const { child } of scripts) child.stdin.end()
  return Promise.all(scripts.map(({ ended }) => ended))
}

const ENDED_SIGNED_IN = { code: 0, stdout: 'ready\nsignedIn\n', stderr: '' }

describe('clients in real processes', () => {
  it('share one device id and one registration, and lose none of 8 × 50 writes to an empty store', async () => {
    const [sandbox, folder] = [await served({ keyBits: 512 }), scratchFolder()]
    const path = join(folder, 'store.json')
    // A requestor keeps 200 authorization records, so four processes contend for each of two.
    const jobs = Array.from({ length: 8 }, (_, job) => ({
      requestorId: job % 2 ? 'EXAMPLE' : 'SISTER',
      resources: Array.from({ length: 50 }, (_, index) => `title-${job}-${index}`),
    }))
    expect(await runScripts(sandbox, path, jobs)).toEqual(Array(8).fill(ENDED_SIGNED_IN))

    const { baseUrl, softwareStatement } = sandbox
    const tv = createAccessEnabler({ baseUrl, softwareStatement, domainName: 'example.tv', storage: fileStorage(path) })
    onTestFinished(tv.stop)
    const lost: string[] = []
    for (const { requestorId, resources } of jobs) {
      await tv.setRequestor(requestorId)
      expect(await tv.getMetadata('TTL_AUTHZ', 'never played')).toBeNull()
      for (const resource of resources) if (!(await tv.getMetadata('TTL_AUTHZ', resource))) lost.push(resource)
    }
    expect(lost).toEqual([])
    expect(new Set(sandbox.requests.flatMap(({ headers }) => headers['ap-device-identifier'] ?? [])).size).toBe(1)
    expect(sandbox.registrations()).toHaveLength(1)
    expect(readdirSync(folder)).toEqual(['store.json'])
  })

  it('exit when their script finishes while signed in', async () => {
    const job = { requestorId: 'EXAMPLE', resources: ['news'] }
    expect(await runScripts(await served(), join(scratchFolder(), 'store.json'), [job])).toEqual([ENDED_SIGNED_IN])
  })
})

describe('the command in a real process', () => {
  it('waits for a poll, and ends on a signal with its code and no lock left behind', async () => {
    const folder = scratchFolder()
    const sandbox = start('command', ['sandbox', '--json'])
    const env = { TVE_BASE_URL: JSON.parse(await sandbox.spoke).baseUrl, TVE_STORE: join(folder, 'store.json') }
    const login = start('command', ['login'], env)
    await login.spoke
    expect((await start('command', ['status'], env).ended).code).toBe(3)

    login.child.kill('SIGINT')
    expect(await login.ended).toMatchObject({ code: 130, stderr: '' })
    expect(readdirSync(folder)).toEqual(['store.json'])
    sandbox.child.kill('SIGTERM')
    expect(await sandbox.ended).toMatchObject({ code: 0, stderr: '' })
  })

  it('ends in silence, and leaves no file, when its reader goes away', async () => {
    const folder = scratchFolder()
    const { child, spoke, ended } = start('command', ['walkthrough'], { HOME: folder, TMPDIR: folder })
    await spoke
    child.stdout.destroy()
    expect(await ended).toMatchObject({ code: 141, stderr: '' })
    expect(readdirSync(folder)).toEqual([])
  })
})
