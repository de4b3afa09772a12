#!/usr/bin/env node
import { constants } from 'node:os'
import { EXIT, Failure } from './failure.ts'
import { invocationOf } from './invocation.ts'
import { run } from './run.ts'

const stopping = new AbortController()
let shutdownMs = 2000

/** Aborts the command, and gives the exit code that shells expect for the signal. */
function stopFor(signal: 'SIGINT' | 'SIGTERM' | 'SIGPIPE'): number {
  const exitCode = 128 + (constants.signals[signal] ?? 13)
  stopping.abort(new Failure(exitCode, 'interrupted', `Stopped by ${signal}.`))
  return exitCode
}

for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, () => {
    const exitCode = stopFor(signal)
    // npm passes on a Ctrl-C that the terminal has already sent, so a second signal is no sign of impatience.
    setTimeout(() => process.exit(process.exitCode ?? exitCode), shutdownMs).unref()
  })
}

process.stderr.on('error', () => {})
process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => {
  if (code !== 'EPIPE' && !stopping.signal.aborted) {
    process.stderr.write(`error: Cannot write to standard output (${code}).\n`)
    process.on('exit', () => (process.exitCode = EXIT.failed))
  }
  stopFor('SIGPIPE')
})

const { argv, env, stdout, stderr } = process
// No `process.exit`: output may still be draining, and a write to the store must finish and release its lock.
void run(argv.slice(2), {
  env,
  stdout,
  stderr,
  openStdin: () => process.stdin,
  invocation: invocationOf(argv[1] ?? '', env),
  signal: stopping.signal,
  clock: { now: Date.now, setTimeout, clearTimeout },
  allowShutdown: (ms) => void (shutdownMs = ms),
}).then((exitCode) => (process.exitCode = exitCode))
