import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { delimiter } from 'node:path'
import { createInterface } from 'node:readline'
import { promisify } from 'node:util'
import { onTestFinished } from 'vitest'

/** A user's environment: without this repository's tools on PATH, or the settings of the run that started the tests. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(TVE_|GIT_|VITEST|NODE_ENV|npm_(?!config_))/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  // No tool may report its use or look for a newer version.
  npm_config_update_notifier: 'false',
  NEXT_TELEMETRY_DISABLED: '1',
  NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
}

/** Runs a program to its end, and resolves to its output. Rejects with all that it printed unless it exits with 0. */
export async function run(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env, timeout: 600_000, maxBuffer: 1 << 26 })).stdout
  } catch (cause) {
    throw new Error(`${cause.message}\n${cause.stdout ?? ''}`, { cause })
  }
}

/** Starts a program that prints one JSON object a line, and stops it when the test ends. */
export function start(cwd, program, ...args) {
  const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] })
  const exitCode = once(child, 'close').then(([code]) => code)
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
  onTestFinished(async () => {
    child.kill()
    await exitCode
  })
  return {
    exitCode,
    async next() {
      const { done, value } = await lines.next()
      if (done) throw new Error(`${program} ${args.join(' ')} exited with ${await exitCode} and printed no more.`)
      return JSON.parse(value)
    },
  }
}
