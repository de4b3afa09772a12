import { toJsonSchemaDefs, type JsonSchema } from '@valibot/to-json-schema'
import type { GenericSchema } from 'valibot'
import { FLOW } from '../http/schemas.ts'
import { SHAPES } from './answers.ts'
import { OPERATIONS, type Operation } from './operations.ts'

const INFO = {
  title: 'The tve-enabler gateway',
  version: '1',
  description:
    "TV Everywhere sign-in for devices that hold no credential of Adobe's. A body is at most 512 KiB. In it, a field " +
    'that is null counts as left out, and an unknown one is refused. Later versions may add fields to answers.',
  license: { name: 'MIT', identifier: 'MIT' },
}

const FAILURES = {
  Refused:
    '400 or 413: bad input. 401: an unknown device. 403: not allowed, not signed in, or refused by Adobe. ' +
    '404 or 405: no such route. 408: the body came too slowly. 409: ended by a cancel or a logout. 429: a limit.',
  Failed:
    '500: a fault of the gateway. 502 or 504: Adobe failed, or the answer took too long. ' +
    '503: the store failed, or the device or the instance is busy.',
}
const RETRY_AFTER = {
  description: 'With 429, 502, 503 and 504: the seconds to wait before asking again.',
  schema: { type: 'integer' },
}
const REQUESTOR_ID = { name: 'requestorId', in: 'path', required: true, schema: { type: 'string' } }

/** Generators name their types after these, so each body and each answer has one. */
function nameSchemas(): Map<GenericSchema, string> {
  const names = new Map(
    Object.entries<GenericSchema>({ ...SHAPES, Flow: FLOW }).map(([name, schema]) => [schema, name]),
  )
  for (const { id, body, answers } of OPERATIONS) {
    const name = id.replace(/^./, (first) => first.toUpperCase())
    if (body) names.set(body, `${name}Request`)
    for (const [, schema] of Object.values(answers))
      if (schema && !names.has(schema)) names.set(schema, `${name}Answer`)
  }
  return names
}

function toComponents(names: Map<GenericSchema, string>): Record<string, JsonSchema> {
  return toJsonSchemaDefs(Object.fromEntries([...names].map(([schema, name]) => [name, schema])), {
    target: 'draft-2020-12',
    // JSON has no infinity, and each `check` and `custom` tells of itself in its metadata.
    ignoreActions: ['check', 'finite'],
    overrideSchema({ valibotSchema: { type }, jsonSchema: { propertyNames, ...schema } }) {
      if (type === 'custom' || type === 'record') return schema
    },
    overrideRef: ({ referenceId }) => `#/components/schemas/${referenceId}`,
  })
}

function build(): object {
  const names = nameSchemas()
  const schemas = toComponents(names)
  const contentOf = (schema: GenericSchema) => ({
    'application/json': { schema: { $ref: `#/components/schemas/${names.get(schema)}` } },
  })

  const toOperation = ({ id, path, summary, description, needsSecret, body, answers }: Operation) => ({
    operationId: id,
    summary,
    description,
    security: needsSecret ? [{ deviceSecret: [] }] : [],
    parameters: path.includes('{requestorId}') ? [REQUESTOR_ID] : undefined,
    requestBody: body && { required: !!schemas[names.get(body) ?? '']?.required?.length, content: contentOf(body) },
    responses: {
      ...Object.fromEntries(
        Object.entries(answers).map(([status, [meaning, schema]]) => [
          status,
          { description: meaning, content: schema && contentOf(schema) },
        ]),
      ),
      '4XX': { $ref: '#/components/responses/Refused' },
      '5XX': { $ref: '#/components/responses/Failed' },
    },
  })

  const paths: Record<string, Record<string, object>> = {}
  for (const operation of OPERATIONS) (paths[operation.path] ??= {})[operation.method] = toOperation(operation)
  const failures = Object.entries(FAILURES).map(([name, description]) => [
    name,
    { description, headers: { 'Retry-After': RETRY_AFTER }, content: contentOf(SHAPES.Failure) },
  ])
  return {
    paths,
    components: {
      securitySchemes: {
        deviceSecret: { type: 'http', scheme: 'bearer', description: 'The secret from POST /v1/devices.' },
      },
      responses: Object.fromEntries(failures),
      schemas,
    },
  }
}

let built: object | undefined

/** The OpenAPI file of a gateway that is mounted at `basePath`. */
export const describeApi = (basePath: string): object => ({
  openapi: '3.1.0',
  info: INFO,
  servers: [{ url: basePath || '/' }],
  ...(built ??= build()),
})
