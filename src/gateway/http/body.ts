import { getDotPath, safeParse, type GenericSchema } from 'valibot'
import { badMounting, badRequest, Refusal } from '../refusal.ts'
import type { Call } from './exchange.ts'

/** Room for the longest resource with each of its characters escaped. */
const MAX_BODY_BYTES = 512 * 1024
const MAX_QUOTED_NAME = 40

const tooLarge = (): Refusal => new Refusal(413, 'invalid_argument', 'The body is over the limit of 512 KiB.')

const alreadyRead = (): Refusal =>
  badMounting('The body was read before the gateway got the request. Mount the gateway ahead of any body parser.')

async function readBytes(request: Request): Promise<Uint8Array> {
  const declared = request.headers.get('content-length')
  if (Number(declared) > MAX_BODY_BYTES) throw tooLarge()
  // An HTTP server holds the caller to a declared length, and can hand such a body over with no stream.
  if (declared && !request.headers.has('transfer-encoding')) return new Uint8Array(await request.arrayBuffer())

  const chunks: Uint8Array[] = []
  const reader = request.body?.getReader()
  let length = 0
  for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
    length += read.value.length
    if (length > MAX_BODY_BYTES) throw tooLarge()
    chunks.push(read.value)
  }
  return Buffer.concat(chunks)
}

/** The body as JSON, whatever its `Content-Type`, since `curl -d` names another. No body counts as `{}`. */
async function readJson({ req: { raw: request }, env }: Call): Promise<unknown> {
  if (env.isBodyRead || request.bodyUsed) throw alreadyRead()
  const bytes = await readBytes(request).catch((thrown: unknown) => {
    if (thrown instanceof TypeError && thrown.message.includes('unusable')) throw alreadyRead()
    throw thrown instanceof Refusal ? thrown : badRequest('The body could not be read to its end.')
  })
  if (bytes.length > MAX_BODY_BYTES) throw tooLarge()
  if (!bytes.length && Number(request.headers.get('content-length'))) throw alreadyRead()
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes).trim() || '{}')
  } catch {
    throw badRequest('The body is not JSON in UTF-8.')
  }
}

/** Each schema's message says what a value must be. None quotes the value, which may be a secret. */
function checkBody<Body>(schema: GenericSchema<unknown, Body>, json: unknown): Body {
  if (typeof json !== 'object' || !json || Array.isArray(json)) throw badRequest('The body must be a JSON object.')
  // Swift's and Kotlin's encoders may write a field that has no value as null.
  const fields = Object.fromEntries(Object.entries(json).filter(([, value]) => value !== null))
  const { success, output, issues } = safeParse(schema, fields, { abortEarly: true })
  if (success) return output
  const [issue] = issues
  const name = (getDotPath(issue) ?? '').slice(0, MAX_QUOTED_NAME)
  if (issue.type !== 'strict_object') throw badRequest(`${name} must be ${issue.message}.`)
  throw badRequest(issue.expected === 'never' ? `This route takes no ${JSON.stringify(name)}.` : `${name} is missing.`)
}

export const readBody = async <Body>(call: Call, schema: GenericSchema<unknown, Body>): Promise<Body> =>
  checkBody(schema, await readJson(call))
