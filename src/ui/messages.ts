import type { ErrorInfo } from '../../machines/domain/errors.ts'

/** The English sentence for each reason and each kind of error. `{code}` stands for the error's code. */
export const VIEWER_MESSAGES = {
  expired: 'Your sign-in has expired. Sign in again to keep watching.',
  endedByService: 'Your TV provider has ended this sign-in. Sign in again to keep watching.',
  providerRemoved: 'Your TV provider is no longer listed. Choose your provider again.',
  loggedOut: 'The video stopped because you signed out.',
  passEnded: 'Your free preview has ended. Sign in with your TV provider to keep watching.',
  takenOver: 'The video stopped because your subscription is now playing on another device.',
  streamLimit: 'Your subscription is already playing on as many devices as it allows. Stop one to watch here.',

  signInNeeded: 'Sign in with your TV provider to watch.',
  signInIncomplete: 'The sign-in was not finished. Try again.',
  codeExpired: 'The time to sign in has run out. Start again.',
  codeUnknown: 'That code is wrong or has expired. Check the code on your TV.',
  keepCode: 'Connection trouble. Keep this code: we are still trying.',
  providerUnavailable: 'That TV provider is not available here. Choose another.',
  passUnavailable: 'This free pass is not available. Sign in with your TV provider instead.',
  notSubscribed: 'Your TV subscription does not include this.',
  parentalControls: 'The parental controls of your TV subscription do not allow this.',
  awayFromHome: 'Sign in with your TV provider to watch this away from home.',
  providerDown: 'Your TV provider is not answering. Try again later.',
  offline: 'We cannot connect. Check your connection and try again.',
  busy: 'The service is busy. Try again in a moment.',
  streamFailed: 'The video could not be played. Try again.',
  storageFailed: 'This device cannot save your sign-in, so you may be asked for it again.',
  unknown: 'Something went wrong. Try again later ({code}).',
}

/** A table of sentences. A key may also be an error's code, which then goes before its kind and the provider's text. */
export type ViewerMessages = Partial<Record<keyof typeof VIEWER_MESSAGES | (string & {}), string>>

/** The first that fits a code counts. */
const KINDS: [RegExp, keyof typeof VIEWER_MESSAGES][] = [
  [/^temporary_access_/, 'passEnded'],
  [/temporary_access$/, 'passUnavailable'],
  [/_parental_controls$/, 'parentalControls'],
  [/_hba_policies$/, 'awayFromHome'],
  [
    /^(network_received_error|network_connection_timeout|maximum_execution_time_exceeded)$|_degradation_rule$/,
    'providerDown',
  ],
  [/^authenticated_profile_expired$|_info_expired$/, 'expired'],
  [/^authenticated_profile_|_session_invalidated$|^identity_not_recognized/, 'endedByService'],
  [/authorization_denied/, 'notSubscribed'],
  [/^not_authenticated$|^invalid_header_pfs_/, 'signInNeeded'],
  [/^authentication_incomplete$/, 'signInIncomplete'],
  [/^code_expired$/, 'codeExpired'],
  [/^(invalid_authentication_session|invalid_parameter_code)$/, 'codeUnknown'],
  [/^(unknown_provider|invalid_integration|invalid_parameter_mvpd)$/, 'providerUnavailable'],
  [/^(network_error|timeout)$/, 'offline'],
  [/^stream_failed$/, 'streamFailed'],
  [/^storage_error$/, 'storageFailed'],
]

const lookUp = (table: ViewerMessages | undefined, key: string): string | undefined =>
  typeof table?.[key] === 'string' ? table[key] : undefined

function kindOf({ code, action }: Partial<ErrorInfo>): keyof typeof VIEWER_MESSAGES {
  const known = KINDS.find(([pattern]) => pattern.test(String(code)))
  return known?.[1] ?? (action === 'authentication' ? 'signInNeeded' : action === 'retry' ? 'busy' : 'unknown')
}

/** While a code shows, an error means that the polls fail, and the client goes on. */
function troubleIn(given: unknown): Partial<ErrorInfo> | string | undefined {
  const { status, error, reason } = Object(given)
  if (typeof status !== 'string') return given ?? undefined
  return status === 'awaitingSecondScreen' ? error && 'keepCode' : (error ?? reason)
}

/**
 * A sentence for the viewer about an error, a `reason`, or the snapshot of a client or a playback that may hold either.
 * There is none for a cancel, or for nothing.
 * A denial is told in the provider's own words, if it gave any. Put the result in the page as text.
 *
 * @param messages Your own or translated sentences, under the keys of `VIEWER_MESSAGES`. English fills the gaps.
 * @example
 * note.textContent = viewerMessage(snapshot) ?? ''
 */
export function viewerMessage(errorOrReason: unknown, messages?: ViewerMessages): string | undefined {
  const trouble = troubleIn(errorOrReason)
  if (!trouble) return undefined
  const error: Partial<ErrorInfo> = typeof trouble === 'string' ? { code: trouble } : trouble
  const code = typeof error.code === 'string' ? error.code : 'unknown'
  if (code === 'aborted' || code === 'provider_not_selected') return undefined
  const kind = kindOf(error)
  // The details of other errors are for developers.
  const isDenial = kind === 'notSubscribed' || kind === 'parentalControls'
  const ownWords = isDenial && typeof error.details === 'string' && error.details.trim()
  const own = lookUp(messages, code)
  if (own === undefined && ownWords) return ownWords
  const sentence = own ?? lookUp(VIEWER_MESSAGES, code) ?? lookUp(messages, kind) ?? VIEWER_MESSAGES[kind]
  return sentence.split('{code}').join(code)
}
