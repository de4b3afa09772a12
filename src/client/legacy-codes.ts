import { endsSignIn, isPassEnded, type EntitlementError } from '../../machines/domain/errors.ts'
import type { Advisory } from '../../machines/domain/ports.ts'
import type { CallbackErrorCode, EntitlementStatus } from './types.ts'

/** What the client was doing when it failed. */
export type Activity = 'setup' | 'login' | 'code' | 'play' | 'guide'

export const ADVISORIES: Record<Advisory | 'N000' | 'N010' | 'N011' | 'Z010' | 'Z011', string> = {
  N000: 'The viewer is not signed in.',
  N001: 'A passive sign-in has started.',
  N010: 'The sign-in is degraded access.',
  N011: 'The sign-in is a TempPass.',
  N111: 'The TempPass has ended.',
  Z010: 'The permit is degraded access.',
  Z011: 'The permit is from a TempPass.',
  SEC412: 'The stored sign-in was for another device id, and was removed.',
  LS011: '',
  VSA203: "The viewer must also sign out in Apple's TV provider settings.",
  CFG100: "The device's clock is wrong.",
}

const INFO_IDS = [
  'N000',
  'N001',
  'N003',
  'N004',
  'N005',
  'N011',
  'Z011',
  'REGCODE',
  'VSA203',
  'VSA403',
  'VSA404',
  'VSA503',
]
const WARNING_IDS = ['N010', 'N111', 'Z010', 'CFG100', 'SEC412', 'LS011']

export function levelOf(statusId: string): EntitlementStatus['level'] {
  if (INFO_IDS.includes(statusId)) return 'info'
  return WARNING_IDS.includes(statusId) ? 'warning' : 'error'
}

const isDenial = ({ code }: EntitlementError): boolean => code.includes('authorization_denied')
const isLoginFailure = ({ code }: EntitlementError): boolean => /^code_expired|authentication_(inc|ses)/.test(code)

/** AccessEnabler's id for a failure. */
export function statusIdOf(error: EntitlementError, activity: Activity): string {
  const { code, status = 0, action } = error
  if (code.endsWith('software_statement') || code === 'invalid_redirect_uri') return 'R400'
  if (status === 401 || /^(invalid|unauthorized)_client|^invalid_request/.test(code)) return 'R401'
  if (activity === 'setup') {
    if (status === 429 || status >= 500) return `CFG${status}`
    return status === 400 || code === 'invalid_argument' ? 'CFG400' : 'CFG404'
  }
  if (activity === 'guide') return 'P100'
  if (isPassEnded(error)) return 'N111'
  if (code === 'provider_not_selected') return 'N005'
  if (activity !== 'play') {
    if (code === 'not_authenticated') return 'N000'
    return activity === 'code' && !isLoginFailure(error) && (status || action === 'retry') ? 'REG500' : 'N500'
  }
  if (endsSignIn(error)) return 'N000'
  if (isDenial(error)) return code.includes('degradation') ? 'Z169' : 'Z100'
  if (code === 'invalid_parameter_resources' || code === 'invalid_argument') return 'Z130'
  return action === 'retry' && status === 403 ? 'Z120' : 'Z500'
}

/** AccessEnabler's error code for a failure, as `setAuthenticationStatus` and `tokenRequestFailed` give it. */
export function callbackCodeOf(error: EntitlementError, isPlay?: boolean): CallbackErrorCode {
  const { code } = error
  if (code === 'provider_not_selected') return 'Provider not Selected Error'
  if (/^unknown_provider|_mvpd$|^invalid_integration/.test(code) && !/denied|recognized/.test(code)) {
    return 'Provider not Available Error'
  }
  if (endsSignIn(error) && (isPlay || !isLoginFailure(error))) return 'User Not Authenticated Error'
  if (isDenial(error)) return 'User not Authorized Error'
  if (/^(internal|invalid_response|requestor_not_set|network_error|timeout|throttled|http_error)/.test(code)) {
    return 'Internal Error'
  }
  return isPlay ? 'Generic Authorization Error' : 'Generic Authentication Error'
}
