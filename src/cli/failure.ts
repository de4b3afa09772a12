import { EntitlementError, endsSignIn, type ErrorInfo } from '../../machines/domain/errors.ts'

export const EXIT = { ok: 0, failed: 1, usage: 2, signedOut: 3, refused: 4, unreachable: 5, store: 6 } as const

/** The end of a command that did not do its job. The message names the cause and the fix. */
export class Failure extends Error {
  constructor(
    readonly exitCode: number,
    readonly code: string,
    message: string,
    /** The library's error, where there was one. */
    readonly origin?: ErrorInfo,
  ) {
    super(message)
  }
}

export const badUsage = (message: string): Failure => new Failure(EXIT.usage, 'invalid_argument', message)

export const quote = (text: string): string => JSON.stringify(text)

const FLAGS: Record<string, string> = {
  baseUrl: '--base-url',
  softwareStatement: '--software-statement',
  domainName: '--domain',
  redirectUrl: '--redirect-url',
  requestorId: '--requestor',
  verifyMediaToken: 'verify',
}
const LIBRARY_NAMES = new RegExp(`\\b(${Object.keys(FLAGS).join('|')})\\b`, 'g')

/** The service names no flag, and its "service provider" is the requestor, not `--provider`. */
const FLAG_TO_CHECK: Record<string, string> = {
  invalid_parameter_service_provider: '--requestor and --domain',
  invalid_access_token_service_provider: '--requestor and --software-statement',
  invalid_parameter_redirect_url: '--redirect-url',
  invalid_header_identity_for_temporary_access: '--pass-identity',
  invalid_parameter_mvpd: '--provider',
  invalid_integration: '--provider and --requestor',
}

const OUTAGE = /^(network_|timeout$|throttled$|http_error$|invalid_response$)/
const UNFINISHED_LOGIN = /^(aborted|provider_not_selected|authentication_incomplete|invalid_authentication_session)$/
const BAD_SETTING =
  /^(invalid_(argument|parameter_|header_identity|integration|redirect_uri|resource)|unknown_provider)|software_statement$/

function exitCodeOf(error: EntitlementError): number {
  if (error.code === 'storage_error') return EXIT.store
  if (endsSignIn(error) || UNFINISHED_LOGIN.test(error.code)) return EXIT.signedOut
  if (error.code.startsWith('authorization_denied')) return EXIT.refused
  // A statement that lacks the API's scope gets a bare 401.
  if (error.code === 'http_error' && error.action === 'configuration') return EXIT.usage
  if (OUTAGE.test(error.code) || error.action === 'retry' || (error.status ?? 0) >= 500) return EXIT.unreachable
  const isMisconfigured = ['configuration', 'application-registration'].includes(error.action)
  return BAD_SETTING.test(error.code) || isMisconfigured ? EXIT.usage : EXIT.failed
}

/** The library's messages speak of methods and options, which here are commands and flags. */
function messageOf({ code, message, details }: EntitlementError, exitCode: number, loginCommand?: string): string {
  if (code === 'storage_error') return message
  const text = [message.replace(LIBRARY_NAMES, (name) => FLAGS[name] ?? name), details].filter(Boolean).join(' ')
  if (Object.hasOwn(FLAG_TO_CHECK, code)) return `${text} Check ${FLAG_TO_CHECK[code]}.`
  if (exitCode !== EXIT.signedOut || !loginCommand) return text
  return `${text.replace(/ ?Call getAuthentication[^.]*\./, '')} To sign in, run: ${loginCommand}`
}

export function toFailure(thrown: unknown, loginCommand?: string): Failure {
  if (thrown instanceof Failure) return thrown
  if (!(thrown instanceof EntitlementError)) {
    return new Failure(EXIT.failed, 'failed', thrown instanceof Error ? thrown.message : String(thrown))
  }
  const exitCode = exitCodeOf(thrown)
  return new Failure(exitCode, thrown.code, messageOf(thrown, exitCode, loginCommand), thrown.toJSON())
}
