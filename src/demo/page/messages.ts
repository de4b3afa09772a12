import type { ErrorInfo, Snapshot } from 'tve-enabler'

const SIGN_IN_ENDED = 'Your sign-in has expired. Sign in again.'

const FOR_VIEWERS = new Map([
  ['network_error', 'You seem to be offline. Check your connection and try again.'],
  ['timeout', 'The service is taking too long. Try again.'],
  ['throttled', 'The service is busy. Wait a moment and try again.'],
  ['code_expired', 'The code has expired. Sign in again for a new one.'],
  ['invalid_authentication_session', 'The login has expired. Sign in again.'],
  ['authentication_incomplete', 'Your login has not come through. Sign in again, or come back in a moment.'],
  ['not_authenticated', SIGN_IN_ENDED],
  ['authenticated_profile_missing', SIGN_IN_ENDED],
  ['authenticated_profile_expired', SIGN_IN_ENDED],
  // The viewer did these, and needs no telling.
  ['provider_not_selected', ''],
  ['aborted', ''],
])

/** What to tell a viewer. The client's own messages are for developers, so they come last. */
export function explain(error: Partial<ErrorInfo> | undefined): string {
  return FOR_VIEWERS.get(error?.code ?? '') ?? error?.details ?? error?.message ?? ''
}

/** What a snapshot has to tell. While a code shows, an error means that the polls fail, and the client goes on. */
export function noticeFor(snapshot: Snapshot): string {
  const error = 'error' in snapshot ? snapshot.error : undefined
  const isPolling = snapshot.status === 'awaitingSecondScreen'
  return error && isPolling ? 'Connection trouble. Keep this code: we are still trying.' : explain(error)
}

/** What to tell a viewer on the activation page, where the viewer has a code to mend. */
export function explainCode(error: ErrorInfo | undefined): string {
  const isDead = error?.code === 'invalid_authentication_session' || error?.code === 'invalid_parameter_code'
  return isDead ? 'That code is wrong or has expired.' : explain(error)
}
