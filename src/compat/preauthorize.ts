import type { AccessEnabler, ErrorInfo } from '../index.ts'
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
      disabledFeatures = ([] as string[]).concat(...features)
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

export async function preauthorize(tv: AccessEnabler, request?: PreauthorizeRequest): Promise<PreauthorizeAnswer> {
  // These two answers came from the service, and pages tell them apart by their codes.
  const message = 'The request names no resource. Call setResources on its builder with at least one.'
  if (!request?.resources) return preauthorizeFailure({ status: 400, code: 'internal_error', message, action: 'none' })
  if (request.resources.length === 0) {
    return preauthorizeFailure({ status: 412, code: 'missing_resource', message, action: 'none' })
  }
  try {
    const cache = !request.disabledFeatures?.includes('LOCAL_CACHE')
    const decisions = (await tv.checkPreauthorizedResources(request.resources, { cache })).map(
      ({ resource, authorized, error }) => ({ id: resource, authorized, error: error ? toStatus(error) : null }),
    )
    return ['onResponse', { status: null, decisions }]
  } catch (error) {
    return preauthorizeFailure(error as ErrorInfo)
  }
}
