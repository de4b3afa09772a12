import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'

const FILES = ['restApiV2.json', 'dcrApi.json', 'responses.json', 'error-codes.json'] as const
const folder = process.env.ADOBE_PASS_REFERENCE

/** Whether Adobe's OpenAPI files and samples are at hand. Use it as `describe.skipIf(!hasReference)`. */
export const hasReference = Boolean(folder)

if (folder) {
  // A wrong path must fail: skipping would pass for a check that never ran.
  const missing = FILES.filter((name) => !existsSync(resolve(folder, name)))
  if (missing.length) throw new Error(`ADOBE_PASS_REFERENCE names ${folder}, which lacks ${missing.join(', ')}.`)
} else {
  // Vitest drops the console output of a file whose tests are all skipped.
  process.stderr.write(
    `Skipping the checks against Adobe's files: set ADOBE_PASS_REFERENCE to a folder with ${FILES.join(', ')}.\n`,
  )
}

/** One of the files, parsed, or `undefined` when there is no reference. */
export function readReference(name: (typeof FILES)[number]) {
  return folder ? JSON.parse(readFileSync(resolve(folder, name), 'utf8')) : undefined
}
