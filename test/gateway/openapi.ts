import { Ajv2020 } from 'ajv/dist/2020.js'
import { describeApi } from '../../src/gateway/openapi/document.ts'

export const openApi = JSON.parse(JSON.stringify(describeApi('')))

/** The file lets a later version add fields to an answer. This version must send none that it does not list. */
const closed = JSON.parse(JSON.stringify(openApi.components), (_, value) =>
  value?.type === 'object' && value.properties ? { ...value, additionalProperties: false } : value,
)
const ajv = new Ajv2020({ strict: false, allErrors: true })
ajv.addSchema({ components: closed }, 'gateway')

const nameOf = (part) => part?.content?.['application/json'].schema.$ref.split('/').at(-1)

function faults(name, value) {
  const validate = ajv.getSchema(`gateway#/components/schemas/${name}`)
  return validate(value) ? [] : [`${name}: ${ajv.errorsText(validate.errors)}`]
}

function operationAt(path, method) {
  const template = path.replace(/(?<=^\/v1\/requestors\/)[^/]+/, '{requestorId}').replace(/\/?(\?.*)?$/, '')
  return openApi.paths[template]?.[method.toLowerCase()]
}

/** The name of the schema that the file gives for an answer. */
export const answerSchemaOf = (path, method, status) =>
  status >= 400 ? 'Failure' : nameOf(operationAt(path, method)?.responses[status])

/** What the OpenAPI file does not allow in one exchange. A request that the gateway accepted must fit it too. */
export function checkExchange(path, { method = 'GET', body } = {}, { status, text }) {
  if (method === 'OPTIONS' || method === 'HEAD') return []
  if (status === 204 && operationAt(path, method)?.responses[status]) return []
  const answerSchema = answerSchemaOf(path, method, status)
  if (!answerSchema) return [`${method} ${path} with the status ${status} is not listed`]
  const bodySchema = status < 400 && nameOf(operationAt(path, method).requestBody)
  if (!bodySchema) return faults(answerSchema, JSON.parse(text))
  const fields = Object.entries(JSON.parse(body?.trim?.() || '{}')).filter(([, value]) => value !== null)
  return [...faults(answerSchema, JSON.parse(text)), ...faults(bodySchema, Object.fromEntries(fields))]
}
