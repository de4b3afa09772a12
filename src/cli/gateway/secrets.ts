import { decodeText } from '../../../adapters/tokens/decode-text.ts'
import { badUsage } from '../failure.ts'
import type { Context } from '../host.ts'
import { readInput } from '../input.ts'

const MAX_FILE_BYTES = 16 * 1024

/** One for each line or between commas, however the file was saved. A `#` at a word's start begins a comment. */
const secretsIn = (text: string): string[] =>
  (text.replace(/\p{Cf}|(?<!\S)#.*/gu, '').match(/[^\s,]+/g) ?? []).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'))

/** What the file of `flag`'s twin holds. No error quotes its name, since a secret may have been typed there. */
export async function readSecrets(context: Context, flag: string, given: unknown, file: string): Promise<string[]> {
  if (given) throw badUsage(`Give ${flag} or ${flag}-file, and not both.`)
  const bytes = await readInput(context, `${flag}-file`, file, MAX_FILE_BYTES, 'its path')
  if (bytes.length > MAX_FILE_BYTES) throw badUsage(`${flag}-file is over the limit of ${MAX_FILE_BYTES / 1024} KiB.`)
  const secrets = secretsIn(decodeText(bytes) ?? '')
  if (secrets.length) return secrets
  throw badUsage(`${flag}-file is empty, or is not text.`)
}
