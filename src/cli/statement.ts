import { decodeText } from '../../adapters/tokens/decode-text.ts'
import { badUsage, quote } from './failure.ts'
import type { Context } from './host.ts'
import { readInput } from './input.ts'

export const MAX_STATEMENT_BYTES = 64 * 1024

/** A statement is a JWS, and `eyJ` is the base64 of its opening `{"`. */
const BEGINS_LIKE_STATEMENT = /^[\s"']*eyJ/
const STATEMENT = /^(["']?)(eyJ[\w+/=-]+\.[\w+/=-]+\.[\w+/=-]*)\1$/

/** The statement in `input`, however it was saved, wrapped or quoted. */
export const statementIn = (input: string | Uint8Array): string | undefined =>
  STATEMENT.exec(decodeText(input)?.replace(/[\s\p{Cf}]/gu, '') ?? '')?.[2]

/** The value of `--software-statement`, which is the statement or says where it is. Errors never quote a statement. */
export async function readStatement(context: Context, given: string): Promise<string> {
  const isText = BEGINS_LIKE_STATEMENT.test(given)
  const input = isText ? given : await readInput(context, 'the software statement', given, MAX_STATEMENT_BYTES)
  if (input.length > MAX_STATEMENT_BYTES) {
    throw badUsage(`The software statement is larger than the limit of ${MAX_STATEMENT_BYTES / 1024} KiB.`)
  }
  const statement = statementIn(input)
  if (statement) return statement
  const source = isText ? '--software-statement' : given === '-' ? 'Standard input' : quote(given)
  throw badUsage(
    `${source} does not hold just one whole software statement. Copy it again from Adobe's dashboard: ` +
      'it begins with "eyJ", and has three parts with dots between them.',
  )
}
