import { TextDecoder } from 'node:util'
import { getDotPath, safeParse, type GenericSchema } from 'valibot'
import type { Admitted } from '../instance.ts'
import { badMounting, badRequest, Refusal } from '../refusal.ts'
import type { Call } from './exchange.ts'

const MAX_QUOTED_NAME = 40
const UTF_8 = new TextDecoder('utf-8', { fatal: true })

const alreadyRead = (): Refusal =>
  badMounting('The body was read before the gateway got the request. Mount the gateway ahead of any body parser.')

/** The body as JSON, whatever its `Content-Type`, since `curl -d` names another. No body counts as `{}`. */
async function readJson({ req: { raw: request }, env }: Call, admitted: Admitted): Promise<unknown> {
  if (env.isBodyRead || request.bodyUsed) throw alreadyRead()
  const bytes = await admitted.readBody().catch((thrown: unknown) => {
    if (thrown instanceof TypeError && thrown.message.includes('unusable')) throw alreadyRead()
    throw thrown instanceof Refusal ? thrown : badRequest('The body could not be read to its end.')
  })
  if (!bytes.length && Number(request.headers.get('content-length'))) throw alreadyRead()
  try {
    return JSON.parse(UTF_8.decode(bytes).trim() || '{}')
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

export const readBody = async <Body>(
  call: Call,
  admitted: Admitted,
  schema: GenericSchema<unknown, Body>,
): Promise<Body> => checkBody(schema, await readJson(call, admitted))
