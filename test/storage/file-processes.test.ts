import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { fileStorage } from 'tve-enabler/node'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { scratchFolder } from './scratch.ts'

const program = join(mkdtempSync(join(tmpdir(), 'tve-enabler-')), 'child.cjs')

beforeAll(async () => {
  const entryPoints = [fileURLToPath(new URL('file-child.ts', import.meta.url))]
  const alias = { 'tve-enabler/node': fileURLToPath(new URL('../../src/node.ts', import.meta.url)) }
  await build({ entryPoints, alias, bundle: true, platform: 'node', outfile: program })
})
afterAll(() => rmSync(dirname(program), { recursive: true }))

function start(...args: string[]) {
  // Variables such as NODE_OPTIONS can double the time that each of a hundred processes takes to start.
  const child = spawn(process.execPath, [program, ...args], { env: {}, stdio: ['pipe', 'pipe', 'inherit'] })
  onTestFinished(() => void child.kill('SIGKILL'))
  let output = ''
  child.stdout.on('data', (chunk) => (output += chunk))
  const ended = once(child, 'close').then(([code]) => ({ code, lastLine: output.trim().split('\n').at(-1) }))
  return { child, ended, spoke: once(child.stdout, 'data') }
}

const namesBeside = (path) => readdirSync(dirname(path))

/** Spares the test the wait for abandoned locks to go stale. */
function ageLocks(path, seconds = 60) {
  const then = Date.now() / 1000 - seconds
  for (const name of namesBeside(path)) if (name.endsWith('.lock')) utimesSync(join(dirname(path), name), then, then)
}

describe('fileStorage between processes', () => {
  it('loses none of 50 writes by each of 8 processes that all find a stale lock', async () => {
    const path = join(scratchFolder(), 'store.json')
    const dead = start('hold', path)
    await dead.spoke
    dead.child.kill('SIGKILL')
    await dead.ended
    mkdirSync(`${path}.lock`)
    ageLocks(path)

    const results = await Promise.all([...'abcdefgh'].map((id) => start('increment', path, id).ended))
    expect(results.map(({ code }) => code)).toEqual(Array(8).fill(0))
    const { count, ...others } = JSON.parse(readFileSync(path, 'utf8')).items
    expect(count).toBe('400')
    expect(Object.keys(others)).toHaveLength(80)
    expect(namesBeside(path)).toEqual(['store.json'])
  })

  it('holds the old or the new data after each of 100 writers is killed, and cleans up after them', async () => {
    const withDraft = ['drafted', 'halfWritten', 'written', 'synced']
    const withNewData = ['renamed', 'done']
    const steps = ['locked', ...withDraft, ...withNewData]

    async function killWritersInTurn(lane) {
      const path = join(scratchFolder(), 'store.json')
      const storage = fileStorage(path)
      writeFileSync(`${path}.notes.tmp`, 'not ours')
      await storage.setItem('padded', '0')
      await storage.setItem('bystander', 'kept')
      let expected = '0'
      for (let writer = 1; writer <= 25; writer++) {
        const step = steps[(writer + lane) % steps.length]
        const { child, ended } = start('dieAt', path, `${step}:${writer}`)
        await ended
        expect(child.signalCode).toBe('SIGKILL')
        if (withNewData.includes(step)) expected = `${writer}`.padEnd(20_000)
        expect(await storage.getItem('padded')).toBe(expected)
        expect(await storage.getItem('bystander')).toBe('kept')
        expect(namesBeside(path).some((name) => /[0-9a-f]{16}\.tmp$/.test(name))).toBe(withDraft.includes(step))
        ageLocks(path)
      }
      await storage.removeItem('padded')
      expect(namesBeside(path)).toEqual(['store.json', 'store.json.notes.tmp'])
    }

    await Promise.all([0, 1, 2, 3].map(killWritersInTurn))
  })

  it('keeps a lock fresh while its holder lives, and lets writes pass it', async () => {
    const path = join(scratchFolder(), 'store.json')
    const storage = fileStorage(path)
    const holder = start('hold', path)
    await holder.spoke
    const enter = vi.fn(async () => 'entered')
    const waiter = storage.withLock('count', enter)
    await storage.setItem('key', 'value')
    const lock = join(
      dirname(path),
      namesBeside(path).find((name) => name.endsWith('.lock'))!,
    )
    await expect.poll(() => statSync(lock).mtimeMs, { timeout: 50_000 }).not.toBe(statSync(lock).mtimeMs)
    expect(enter).not.toHaveBeenCalled()
    holder.child.stdin.end()
    expect(await waiter).toBe('entered')
  })

  it('recovers a lock that was left before the clock was set back', async () => {
    const path = join(scratchFolder(), 'store.json')
    mkdirSync(`${path}.lock`)
    ageLocks(path, -3600)
    await fileStorage(path).setItem('key', 'value')
    expect(namesBeside(path)).toEqual(['store.json'])
  })

  it('does not let a suspended writer undo what was written after it lost its lock', async () => {
    const path = join(scratchFolder(), 'store.json')
    const { child, spoke, ended } = start('stall', path)
    await spoke
    ageLocks(path)
    await fileStorage(path).setItem('key', 'newer')
    const waking = setInterval(() => child.kill('SIGCONT'), 20)
    expect(await ended.finally(() => clearInterval(waking))).toEqual({ code: 0, lastLine: 'storage_error' })
    expect(await fileStorage(path).getItem('key')).toBe('newer')
  })

  it('does not let one that stalled between its read and its write undo the next holder', async () => {
    const path = join(scratchFolder(), 'store.json')
    const [stalled, next] = [fileStorage(path), fileStorage(path)]
    const work = stalled.withLock('key', async () => {
      ageLocks(path)
      await next.withLock('key', async () => next.setItem('key', 'newer'))
      await stalled.setItem('key', 'older')
    })
    await expect(work).rejects.toThrow(/took its lock over/)
    expect(await next.getItem('key')).toBe('newer')
  })

  it("leaves its successor's lock alone when a holder stalls, is taken over, wakes and releases", async () => {
    const path = join(scratchFolder(), 'store.json')
    const stalled = start('hold', path)
    await stalled.spoke
    stalled.child.kill('SIGSTOP')
    ageLocks(path)
    await fileStorage(path).withLock('count', async () => {
      const locks = namesBeside(path)
      expect(locks).toHaveLength(1)
      stalled.child.stdin.end()
      stalled.child.kill('SIGCONT')
      expect((await stalled.ended).code).toBe(0)
      expect(namesBeside(path)).toEqual(locks)
    })
    expect(namesBeside(path)).toEqual([])
  })

  it('recovers when the process that was recovering a lock died too', async () => {
    const path = join(scratchFolder(), 'store.json')
    for (const lock of [`${path}.lock`, `${path}.lock.recovery`]) {
      mkdirSync(lock)
      utimesSync(lock, 0, 0)
    }
    await fileStorage(path).setItem('key', 'value')
    expect(namesBeside(path)).toEqual(['store.json'])
  })

  it('lets a host with its own SIGTERM handler finish its shutdown', async () => {
    const path = join(scratchFolder(), 'store.json')
    const { child, spoke, ended } = start('shutDown', path)
    await spoke
    child.kill('SIGTERM')
    expect((await ended).code).toBe(0)
    expect(await fileStorage(path).getItem('count')).toBe('saved')
  })

  it('installs no signal handler', async () => {
    expect((await start('listListeners', join(scratchFolder(), 'store.json')).ended).lastLine).toBe('[]')
  })

  it('leaves no lock behind when the host exits while it holds one', async () => {
    const path = join(scratchFolder(), 'store.json')
    expect((await start('exitUnderLock', path).ended).code).toBe(7)
    expect(namesBeside(path)).toEqual([])
  })

  it('lets a process that only watches exit', async () => {
    expect((await start('watch', join(scratchFolder(), 'store.json')).ended).code).toBe(0)
  })
})
