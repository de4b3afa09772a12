import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

const COMMAND = fileURLToPath(new URL('../../../src/cli/main.ts', import.meta.url))

export const storeFlags = (redis) => (redis.urls ? ['--redis-cluster', redis.urls.join()] : ['--redis', redis.url])

/** `tve-enabler gateway` in a process of its own. `stop` resolves to its exit code. */
export async function startInstance(sandbox, flags, env = {}) {
  const args = ['--import', 'tsx', COMMAND, 'gateway', '--json', '--base-url', sandbox.baseUrl, ...flags]
  const child = spawn(process.execPath, args, {
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(child, 'close').then(([code]) => code)
  const stop = (signal) => (child.kill(signal), exited)
  onTestFinished(async () => void (await stop('SIGKILL')))

  const lines = []
  const output = createInterface(child.stdout).on('line', (line) => lines.push(JSON.parse(line)))
  await Promise.race([once(output, 'line'), exited])
  return { url: lines[0]?.url, adminUrl: lines[0]?.adminUrl, lines, stop, exited }
}
