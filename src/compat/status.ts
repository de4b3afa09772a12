import type { CallbackErrorCode, Snapshot } from '../index.ts'
import type { Page } from './page.ts'
import { isLoggingIn, signedInProviderId } from './snapshots.ts'
import { trackAuthentication } from './tracking.ts'
import type { AdobeErrorEvent } from './types.ts'

interface Status {
  value: 1 | 0
  errorCode: CallbackErrorCode
  /** The `errorEvent` that says the same, and so is told or left out with it. */
  event?: AdobeErrorEvent
}

const isFailure = ({ errorCode }: Status): boolean => errorCode !== '' && errorCode !== 'User Not Authenticated Error'
const isCancel = ({ errorCode }: Status): boolean => errorCode === 'Provider not Selected Error'

/** The statuses that answer each call, besides the end of a login. An expiry that a call notices is no answer to it. */
const ANSWERS = {
  checkAuthentication: () => true,
  getAuthentication: (status) => status.value === 1 || isFailure(status),
  getAuthorization: isFailure,
  checkAuthorization: (status) => status.value === 0,
  logout: (status) => status.value === 0 && status.errorCode === '',
} satisfies Record<string, (status: Status) => boolean>

type Method = keyof typeof ANSWERS

/** Decides which of the client's statuses reach the page's `setAuthenticationStatus`, and when. */
export interface StatusReporter {
  /** The client has announced this event, and its status comes next. */
  onEvent(event: AdobeErrorEvent): void
  onStatus(value: 1 | 0, errorCode: CallbackErrorCode): void
  /** The client is at a step of a login. */
  onLoginStep(): void
  /** Runs a call of the page, and lets through the one status that answers it. */
  ask(method: Method, call: () => Promise<unknown>): Promise<unknown>

  /**
   * Keeps the outcome of `work`, a page load's start, for the page's own `checkAuthentication` to hear. A page that
   * heard it twice would start its player twice.
   */
  withhold<Value>(work: () => Promise<Value>): Promise<Value>
  /** Tells that outcome to a page that has not asked, unless it is to hear only answers. */
  release(): void
  discardWithheld(): void
  /** The page is being told, for the second time in a row, that there is no provider. */
  isTellingDeadEnd(): boolean
}

export interface StatusReporterInput {
  page: Page
  getSnapshot(): Snapshot
  /** Whether the page also hears of an expiry, and of another tab's login or logout. Adobe's SDKs told it neither. */
  tellsUnasked: boolean
}

export function createStatusReporter({ page, getSnapshot, tellsUnasked }: StatusReporterInput): StatusReporter {
  const unanswered = new Set<{ method: Method }>()
  /** The login that this page load began. One that has `failed` is still open at the service, and may yet succeed. */
  let login: 'none' | 'underWay' | 'failed' = 'none'
  let nextEvent: AdobeErrorEvent | undefined
  let isWithholding = false
  let withheld: Status | undefined
  let lastCodeSincePicker = ''
  let isTellingDeadEnd = false

  function endsLogin(status: Status): boolean {
    const isOver = !isLoggingIn(getSnapshot())
    if (login === 'underWay') return isOver || isFailure(status)
    return login === 'failed' && isOver && status.value === 1
  }

  function answersCall(status: Status): boolean {
    const call = Array.from(unanswered).find(({ method }) => ANSWERS[method](status))
    return call ? unanswered.delete(call) : isCancel(status)
  }

  function tell(status: Status, isOfLogin: boolean): void {
    const { value, event } = status
    const ofReturn = withheld?.value === value ? withheld : undefined
    const { errorCode } = ofReturn && !isFailure(status) ? ofReturn : status
    const isDeadEnd = errorCode === 'Provider not Available Error' && errorCode === lastCodeSincePicker
    withheld = undefined
    lastCodeSincePicker = errorCode

    if (event) page.emit(event)
    // Pages choose their resource by the provider in the tracking data, and authorize it on the status.
    const providerId = value === 1 ? signedInProviderId(getSnapshot()) : ''
    trackAuthentication(page, value === 1, providerId, value === 1 && !isOfLogin && !ofReturn)
    isTellingDeadEnd = isDeadEnd
    page.call('setAuthenticationStatus', value, errorCode)
    isTellingDeadEnd = false
  }

  return {
    onEvent(event) {
      nextEvent = event
    },
    onStatus(value, errorCode) {
      const status = { value, errorCode, event: nextEvent }
      nextEvent = undefined
      if (isWithholding) {
        withheld = status
      } else if (endsLogin(status)) {
        login = value === 1 || isCancel(status) ? 'none' : 'failed'
        tell(status, true)
      } else if (tellsUnasked || answersCall(status)) {
        tell(status, false)
      }
    },
    onLoginStep() {
      if (!isWithholding) login = 'underWay'
      if (getSnapshot().status === 'choosingProvider') lastCodeSincePicker = ''
    },
    ask(method, call) {
      const question = { method }
      unanswered.add(question)
      return call().finally(() => unanswered.delete(question))
    },

    withhold(work) {
      isWithholding = true
      return work().finally(() => {
        isWithholding = false
      })
    },
    release() {
      if (withheld && tellsUnasked) tell(withheld, false)
    },
    discardWithheld() {
      withheld = undefined
    },
    isTellingDeadEnd: () => isTellingDeadEnd,
  }
}
