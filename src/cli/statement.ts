import { existsSync } from 'node:fs'
import { decodeText } from '../../adapters/tokens/decode-text.ts'
import { badUsage, quote } from './failure.ts'
import type { Context } from './host.ts'
import { fetchLocal, isLoopback, readInput } from './input.ts'

const MAX_STATEMENT_BYTES = 64 * 1024

/** A statement is a JWS, and `eyJ` is the base64 of its opening `{"`. */
const BEGINS_LIKE_STATEMENT = /^[\s"']*eyJ/
const STATEMENT = /^(["']?)(eyJ[\w+/=-]+\.[\w+/=-]+\.[\w+/=-]*)\1$/

/** The statement in `input`, however it was saved, wrapped or quoted. */
const statementIn = (input: string | Uint8Array): string | undefined =>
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

/** A sandbox publishes its statement, so its address is all that a command needs. */
export async function sandboxStatement(context: Context, baseUrl: string): Promise<string | undefined> {
  if (!URL.canParse(baseUrl) || !isLoopback(new URL(baseUrl))) return undefined
  const url = new URL('/sandbox/software-statement.txt', baseUrl)
  return statementIn((await fetchLocal(context, url, MAX_STATEMENT_BYTES)) ?? '')
}

/** The statements of several requestors. */
export interface Statements {
  own: Map<string, string>
  /** For each requestor that has none of its own. */
  shared?: string
}

const FOR_REQUESTOR = /^\s*(?!eyJ)([\w.-]+)\s*=([^]*)$/

/** Each value is as for `readStatement`, or is `REQUESTOR=` and such a value, or several of those with commas between. */
export async function readStatements(context: Context, given: string | string[] = []): Promise<Statements> {
  const statements: Statements = { own: new Map() }
  for (const value of [given].flat()) {
    if (!FOR_REQUESTOR.test(value) || existsSync(value)) {
      if (statements.shared) {
        throw badUsage('--software-statement is given twice. Say whose each one is, as in EXAMPLE=statement.txt.')
      }
      statements.shared = await readStatement(context, value)
      continue
    }
    for (const entry of value.split(/,(?=\s*[\w.-]+\s*=)/)) {
      const [, id = '', source = ''] = FOR_REQUESTOR.exec(entry) ?? []
      if (statements.own.has(id)) throw badUsage(`--software-statement is given twice for ${id}.`)
      statements.own.set(id, await readStatement(context, source.trim()))
    }
  }
  return statements
}
