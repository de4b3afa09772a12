import { Ajv2020 } from 'ajv/dist/2020.js'
import openApi from '../../src/gateway/openapi.json' with { type: 'json' }

const ajv = new Ajv2020({ strict: false, allErrors: true })
ajv.addSchema({ paths: openApi.paths, components: openApi.components }, 'gateway')

const JSON_SCHEMA = 'content/application~1json/schema'
const pointerTo = (template) => `#/paths/${encodeURIComponent(template.replaceAll('/', '~1'))}`

function faults(pointer, value) {
  const validate = ajv.getSchema(`gateway${pointer}/${JSON_SCHEMA}`)
  return validate(value) ? [] : [`${decodeURIComponent(pointer)}: ${ajv.errorsText(validate.errors)}`]
}

export const requestFaults = (template, body) => faults(`${pointerTo(template)}/post/requestBody`, body)

/** What the OpenAPI file does not allow in one exchange. A request that the gateway accepted must fit it too. */
export function checkExchange(path, { method = 'GET', body } = {}, { status, text }) {
  if (method === 'OPTIONS') return []
  const answer = JSON.parse(text)
  if (status >= 400) return faults('#/components/responses/Failure', answer)

  const template = path.replace(/(?<=^\/v1\/requestors\/)[^/]+/, '{requestorId}').replace(/\/$/, '')
  const verb = method.toLowerCase()
  const response = openApi.paths[template]?.[verb]?.responses[status]
  if (!response) return [`${method} ${template} with the status ${status} is not listed`]
  const fields = Object.entries(JSON.parse(body?.trim?.() || '{}')).filter(([, value]) => value !== null)
  return [
    ...faults(response.$ref ?? `${pointerTo(template)}/${verb}/responses/${status}`, answer),
    ...(verb === 'post' ? requestFaults(template, Object.fromEntries(fields)) : []),
  ]
}
