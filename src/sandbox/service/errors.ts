import type { HttpResponse } from '../../../machines/domain/platform.ts'
import { json } from './wire.ts'

/** Status, action and message. */
const ERRORS = {
  invalid_parameter_service_provider: [400, 'none', 'The service provider is missing or unknown.'],
  invalid_parameter_mvpd: [400, 'none', 'The provider is missing or unknown.'],
  invalid_parameter_code: [400, 'none', 'The code is missing or malformed.'],
  invalid_parameter_resources: [400, 'none', 'The list of resources is missing or malformed.'],
  invalid_parameter_redirect_url: [400, 'none', 'The redirect URL is missing or malformed.'],
  invalid_parameter_partner: [400, 'none', 'The partner is unknown.'],
  invalid_parameter_saml_response: [400, 'none', 'The SAML response is missing or not accepted.'],
  invalid_header_device_info: [400, 'none', 'X-Device-Info is missing or malformed.'],
  invalid_header_device_identifier: [400, 'none', 'AP-Device-Identifier is missing or malformed.'],
  invalid_header_identity_for_temporary_access: [400, 'none', 'AP-TempPass-Identity is missing or malformed.'],
  invalid_header_pfs_permission_access_not_present: [400, 'none', 'The partner status names no permission.'],
  invalid_header_pfs_permission_access_not_determined: [400, 'none', 'The viewer has not yet given permission.'],
  invalid_header_pfs_permission_access_not_granted: [400, 'none', 'The viewer has not granted permission.'],
  invalid_header_pfs_provider_id_not_determined: [400, 'none', 'The partner status names no known provider.'],
  invalid_header_pfs_provider_id_mismatch: [400, 'none', 'The partner status names another provider.'],
  invalid_header_pfs_provider_info_expired: [400, 'none', 'The sign-in at the partner has expired.'],
  invalid_integration: [400, 'none', 'This service provider does not list that provider.'],
  invalid_authentication_session: [400, 'none', 'The code is unknown, expired or replaced.'],
  preauthorization_denied_by_mvpd: [403, 'none', 'The provider would deny this resource.'],
  authorization_denied_by_mvpd: [403, 'none', 'The provider denied this resource.'],
  authorization_denied_by_parental_controls: [403, 'none', 'Parental controls block this resource.'],
  authorization_denied_by_degradation_rule: [403, 'none', 'A degradation rule blocks this resource.'],
  internal_server_error: [500, 'none', 'The service failed.'],
  too_many_resources: [403, 'configuration', 'The request names too many resources.'],
  invalid_configuration_user_metadata_certificate: [
    500,
    'configuration',
    'The metadata certificate is set up wrongly.',
  ],
  invalid_configuration_temporary_access: [500, 'configuration', 'TempPass is set up wrongly.'],
  invalid_configuration_platform: [500, 'configuration', 'The platform is set up wrongly.'],
  invalid_configuration_platform_id: [500, 'configuration', 'The platform id is set up wrongly.'],
  invalid_configuration_platform_trait: [500, 'configuration', 'A platform trait is set up wrongly.'],
  invalid_configuration_platform_category_trait: [500, 'configuration', 'A platform category is set up wrongly.'],
  invalid_configuration_platform_services: [500, 'configuration', 'Platform services are set up wrongly.'],
  invalid_configuration_mvpd_platform: [500, 'configuration', 'The provider is set up wrongly for this platform.'],
  invalid_configuration_mvpd_platform_boarding_status: [500, 'configuration', 'The boarding status is set up wrongly.'],
  invalid_configuration_mvpd_platform_profile_exchange: [500, 'configuration', 'Profile exchange is set up wrongly.'],
  invalid_access_token_service_provider: [
    401,
    'application-registration',
    'The access token is not for this service provider.',
  ],
  invalid_access_token_client_application: [401, 'application-registration', 'The registration has been revoked.'],
  authenticated_profile_missing: [403, 'authentication', 'The viewer is not signed in.'],
  authenticated_profile_expired: [403, 'authentication', 'The sign-in has expired.'],
  authenticated_profile_invalidated: [403, 'authentication', 'The sign-in was withdrawn.'],
  temporary_access_duration_limit_exceeded: [403, 'authentication', 'The pass has run out of time.'],
  temporary_access_resources_limit_exceeded: [403, 'authentication', 'The pass has run out of resources.'],
  authorization_denied_by_hba_policies: [403, 'authentication', 'A home-based sign-in does not cover this.'],
  authorization_denied_by_session_invalidated: [403, 'authentication', 'The provider ended the sign-in.'],
  identity_not_recognized_by_mvpd: [403, 'authentication', 'The provider does not know this viewer.'],
  network_received_error: [403, 'retry', 'The answer of the provider could not be read.'],
  network_connection_timeout: [403, 'retry', 'The provider could not be reached.'],
  maximum_execution_time_exceeded: [403, 'retry', 'The request took too long.'],
} as const

/** The error codes of REST API v2. */
export type SandboxErrorCode = keyof typeof ERRORS

export const ERROR_CODES = Object.keys(ERRORS)

/** Ends a request early, with one of the error codes. */
export class Refusal extends Error {
  readonly code: SandboxErrorCode
  readonly details: string | undefined

  constructor(code: SandboxErrorCode, details?: string) {
    super(details ?? ERRORS[code][2])
    this.code = code
    this.details = details
  }
}

interface Tracer {
  baseUrl: string
  newId(): string
}

export function describeError(
  service: Tracer,
  { code, details }: Refusal,
): { status: number; [field: string]: unknown } {
  const [status, action, message] = ERRORS[code]
  return {
    action,
    status,
    code,
    message,
    details,
    helpUrl: `${service.baseUrl}/sandbox/errors/${code}`,
    trace: service.newId(),
  }
}

export function errorAnswer(service: Tracer, refusal: Refusal): HttpResponse {
  const error = describeError(service, refusal)
  return json(error.status, error)
}

/** Runs `work`, and returns a refusal instead of throwing it. */
export function attempt<T>(work: () => T): T | Refusal {
  try {
    return work()
  } catch (error) {
    if (error instanceof Refusal) return error
    throw error
  }
}
