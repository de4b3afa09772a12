import { MAX_TOKEN_FILE_BYTES } from '../../../adapters/tokens/envelope.ts'
import { verifyMediaToken, type MediaToken } from '../../tokens.ts'
import { badUsage, EXIT } from '../failure.ts'
import type { Context } from '../host.ts'
import { fetchLocal, isLoopback, readInput } from '../input.ts'
import { describeInstant } from '../time.ts'

interface VerifyFlags {
  publicKey?: string
  requestor?: string
  resource?: string
  at?: number
}

/** The verifier refuses more, and names its own limits. */
const MAX_READ_BYTES = MAX_TOKEN_FILE_BYTES

/** The key itself, and not its path: PEM, a JWK, or the base64 of DER or of PEM. */
const KEY_TEXT = /-----BEGIN|^\s*\{\s*"|^\s*(MI[GI]|LS0t)[\w+/=\s]{150,}$/

async function readKey(context: Context, given: string): Promise<string | Uint8Array> {
  if (KEY_TEXT.test(given)) return given
  if (!/^https?:\/\//i.test(given)) return readInput(context, 'the public key', given, MAX_READ_BYTES)
  if (!URL.canParse(given) || !isLoopback(new URL(given))) {
    throw badUsage('--public-key takes a URL only on loopback. Save the key as a file, and give its path.')
  }
  const url = new URL(given)
  if (url.pathname === '/') url.pathname = '/sandbox/public-key.pem'
  const key = await fetchLocal(context, url, MAX_READ_BYTES)
  if (!key) throw badUsage(`There is no key at ${url.origin}${url.pathname}. Give a sandbox's address, or a file.`)
  return key
}

const describeClaims = (token: MediaToken, { requestor, resource }: VerifyFlags, now: number): string[] => [
  `  requestor  ${token.requestorId}${requestor ? '' : '  (not checked: no --requestor)'}`,
  `  resource   ${token.resource}${resource ? '' : '  (not checked: no --resource)'}`,
  `  provider   ${token.providerId}`,
  `  issued     ${describeInstant(token.issuedAt, now)}`,
  `  expires    ${describeInstant(token.expiresAt, now)}`,
]

export async function verify(context: Context, file: string | undefined, flags: VerifyFlags): Promise<number> {
  if (!flags.publicKey) throw badUsage('Name the key that signs the tokens with --public-key or TVE_PUBLIC_KEY.')
  if (!file && context.openStdin().isTTY) throw badUsage("Give the token's file, or pipe the token in.")
  file ??= '-'
  if (file === '-' && flags.publicKey === '-') {
    throw badUsage('The token and the key cannot both come from standard input. Give a file for one of them.')
  }

  const publicKey = await readKey(context, flags.publicKey)
  const token = await readInput(context, 'the token', file, MAX_READ_BYTES)
  const now = flags.at ?? context.clock.now()
  const result = await verifyMediaToken(token, {
    publicKey,
    requestorId: flags.requestor,
    resource: flags.resource,
    now,
  })
  context.output.report(
    result,
    result.message ? `${result.status}: ${result.message}` : { text: result.status, style: 'green' },
    ...(result.token ? describeClaims(result.token, flags, now) : []),
  )
  return result.status === 'VALID_TOKEN' ? EXIT.ok : EXIT.refused
}
