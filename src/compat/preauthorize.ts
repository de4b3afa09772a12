import { EntitlementError, type AccessEnabler, type ErrorInfo } from '../index.ts'
import { isBlank } from './settings.ts'
import type {
  PreauthorizeRequest,
  PreauthorizeRequestBuilder,
  PreauthorizeResponse,
  PreauthorizeStatus,
} from './types.ts'

/** Which method of the page's callback to call, and with what. */
export type PreauthorizeAnswer = ['onResponse' | 'onFailure', PreauthorizeResponse]

/** The client's codes that Adobe's SDK had its own names for. */
const SDK_STATUSES = new Map([
  ['not_authenticated', { code: 'authentication_session_missing', action: 'authentication' }],
  ['requestor_not_set', { code: 'requestor_not_configured', action: 'retry' }],
])

const BLANK: PreauthorizeStatus = {
  status: 412,
  code: 'missing_resource',
  message: 'The resource is empty.',
  action: 'none',
}

// Adobe's sample calls this with `new`, which an arrow function or a method would not allow.
function getBuilder(): PreauthorizeRequestBuilder {
  let resources: readonly string[] | undefined
  let disabledFeatures: readonly string[] = []
  const builder: PreauthorizeRequestBuilder = {
    setResources(given) {
      resources = given
      return builder
    },
    disableFeatures(...features) {
      disabledFeatures = features.flat()
      return builder
    },
    build: () => ({ resources: Array.isArray(resources) ? resources.slice() : resources, disabledFeatures }),
  }
  return builder
}

export const models = { PreauthorizeRequest: { getBuilder } }

function toStatus({ status = 0, code, message, action, details, helpUrl, trace }: ErrorInfo): PreauthorizeStatus {
  const extras = { ...(details && { details }), ...(helpUrl && { helpUrl }), ...(trace && { trace }) }
  return { status, code, message, action, ...extras, ...SDK_STATUSES.get(code) }
}

export const preauthorizeFailure = (error: ErrorInfo): PreauthorizeAnswer => [
  error.status ? 'onResponse' : 'onFailure',
  { status: toStatus(error), decisions: [] },
]

/** Pages take their ids from JSON, where some are numbers. */
export const toResource = (entry: string): string => (typeof entry === 'number' ? String(entry) : entry)

/** A decision for each entry, under the page's own value. One blank entry must not lock the whole guide. */
async function decide(
  tv: AccessEnabler,
  resources: readonly string[],
  cache: boolean,
): Promise<PreauthorizeResponse['decisions']> {
  // The client says what is wrong with anything but a list.
  const asked = Array.isArray(resources) ? resources.filter((entry) => !isBlank(entry)).map(toResource) : resources
  const answers = await tv.checkPreauthorizedResources(asked, { cache })
  const byResource = new Map(answers.map((answer) => [answer.resource, answer]))
  return Array.from(resources, (id) => {
    const answer = byResource.get(toResource(id))
    if (!answer) return { id, authorized: false, error: { ...BLANK } }
    return { id, authorized: answer.authorized, error: answer.error ? toStatus(answer.error) : null }
  })
}

export async function permittedAmong(
  tv: AccessEnabler,
  resources: readonly string[],
  cache: boolean,
): Promise<string[]> {
  const decisions = await decide(tv, resources, cache)
  return decisions.filter(({ authorized }) => authorized).map(({ id }) => id)
}

export async function preauthorize(tv: AccessEnabler, request?: PreauthorizeRequest): Promise<PreauthorizeAnswer> {
  // These two answers came from the service, and pages tell them apart by their codes.
  const message = 'The request names no resource. Call setResources on its builder with at least one.'
  if (!request?.resources) return preauthorizeFailure({ status: 400, code: 'internal_error', message, action: 'none' })
  if (request.resources.length === 0) {
    return preauthorizeFailure({ status: 412, code: 'missing_resource', message, action: 'none' })
  }
  try {
    const cache = !request.disabledFeatures?.includes('LOCAL_CACHE')
    return ['onResponse', { status: null, decisions: await decide(tv, request.resources, cache) }]
  } catch (error) {
    if (!(error instanceof EntitlementError)) throw error
    return preauthorizeFailure(error)
  }
}
