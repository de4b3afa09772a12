import { Ajv } from 'ajv'
import { readReference } from './reference.ts'

/** Adobe's two files as one: operations by `METHOD /full/path`, and their schemas by name. */
function readSpecification() {
  const files = [readReference('dcrApi.json'), readReference('restApiV2.json')]
  const operations = files.flatMap(({ servers, paths }) =>
    Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => [
        `${method.toUpperCase()} ${new URL(servers[0].url).pathname}${path}`,
        operation,
      ]),
    ),
  )
  return {
    operations: Object.fromEntries(operations),
    schemas: Object.assign({}, ...files.map(({ components }) => components.schemas)),
  }
}

const mediaTypeOf = (headers) => headers['content-type']?.split(';')[0].trim()
const lowerCased = (headers) => Object.fromEntries(new Headers(headers))
const fits = (name, method, url) =>
  new RegExp(`^${name.replace(/{\w+}/g, '[^/]+')}$`).test(`${method} ${new URL(url).pathname}`)

/**
 * Checks traffic against Adobe's OpenAPI files, after each row's `amend` has changed them.
 *
 * The files require hardly any field, so a misspelt one would pass. Hence whatever they do not list is a fault too: a
 * header, a query parameter, a status or a field.
 */
export function createValidator(contradictions) {
  const specification = readSpecification()
  for (const { amend } of contradictions) amend?.(specification)
  const { operations, schemas } = specification
  for (const schema of Object.values(schemas)) if (schema.properties) schema.additionalProperties ??= false

  const ajv = new Ajv({ strict: false, allErrors: true, validateFormats: false, meta: false, validateSchema: false })
  ajv.addSchema({ components: { schemas } }, 'adobe')

  function checkBody(content = {}, headers, body) {
    if (!Object.keys(content).length) return body ? ['a body is not listed'] : []
    const type = mediaTypeOf(headers)
    if (!content[type]) return [`the content type ${type} is not listed`]
    if (!content[type].schema) return []
    let value
    try {
      value = type === 'application/json' ? JSON.parse(body) : Object.fromEntries(new URLSearchParams(body))
    } catch {
      return ['the body is not JSON']
    }
    const validate = ajv.getSchema(`adobe${content[type].schema.$ref}`)
    if (validate(value)) return []
    return validate.errors.map(({ instancePath, message, params }) =>
      params.additionalProperty
        ? `body${instancePath}/${params.additionalProperty} is not listed`
        : `body${instancePath} ${message}`,
    )
  }

  function checkParameters({ parameters }, place, given) {
    const nameOf = ({ name }) => (place === 'header' ? name.toLowerCase() : name)
    const listed = parameters.filter((parameter) => parameter.in === place)
    const unlisted = Object.keys(given).filter((name) => !listed.map(nameOf).includes(name))
    const missing = listed.filter((parameter) => parameter.required && !given[nameOf(parameter)]).map(nameOf)
    return [
      ...unlisted.map((name) => `${place} ${name} is not listed`),
      ...missing.map((name) => `${place} ${name} is missing`),
    ]
  }

  const operationOf = ({ method, url }) => Object.keys(operations).find((name) => fits(name, method, url))

  /** What is wrong with a request, one line for each fault. */
  function checkRequest(request) {
    const name = operationOf(request)
    if (!name) return [`${request.method} ${new URL(request.url).pathname} is not listed`]
    const [operation, headers] = [operations[name], lowerCased(request.headers)]
    return [
      ...checkParameters(operation, 'header', headers),
      ...checkParameters(operation, 'query', Object.fromEntries(new URL(request.url).searchParams)),
      ...checkBody(operation.requestBody?.content, headers, request.body),
    ].map((fault) => `${name}: ${fault}`)
  }

  /** What is wrong with the answer to a request. */
  function checkResponse(request, { status, headers, body }) {
    const name = operationOf(request)
    const listed = operations[name]?.responses[status]
    const faults = listed ? checkBody(listed.content, lowerCased(headers), body) : ['the status is not listed']
    return faults.map((fault) => `${name}, answer ${status}: ${fault}`)
  }

  return { operations: Object.keys(operations), operationOf, checkRequest, checkResponse }
}

/** Wraps an `HttpAdapter`. It collects faults instead of throwing, which the client would take for an outage. */
export function validating(http, validator) {
  const [exchanges, faults] = [[], []]
  return {
    exchanges,
    faults,
    async http(request) {
      faults.push(...validator.checkRequest(request))
      const response = await http(request)
      faults.push(...validator.checkResponse(request, response))
      exchanges.push({ request, response })
      return response
    },
  }
}
