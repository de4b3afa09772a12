import { createHash } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { serialize } from '../inspect/trace/trace.ts'
import { describeFault, JourneyFailure, stepsOf, type Fault } from './failure.ts'

const forShell = (path: string): string => (/^[\w./\\:-]+$/.test(path) ? path : `"${path}"`)

/** Saves the fault's trace in `traceDir`, and makes the error that the test fails with. */
export function toFailure(fault: Fault, heading: string, traceDir: string | false): JourneyFailure<string> {
  const { trace, move, mismatch } = fault
  const text = describeFault(fault, heading)
  const failure = (message: string, traceFile?: string): JourneyFailure<string> =>
    new JourneyFailure(message, stepsOf(fault), mismatch.cause, { trace, traceFile })
  if (!traceDir) return failure(text)

  // One fault fails many plans in the same words, and they share one file.
  const file = join(traceDir, `${move.step}-${createHash('sha256').update(text).digest('hex').slice(0, 8)}.json`)
  try {
    mkdirSync(traceDir, { recursive: true })
    writeFileSync(file, serialize(trace))
  } catch (error) {
    return failure(`${text}\nIts trace could not be saved (${String(error)}). Give traceDir another folder.`)
  }
  return failure(`${text}\nOpen its trace with npx tve-enabler inspect ${forShell(file)}`, resolve(file))
}
