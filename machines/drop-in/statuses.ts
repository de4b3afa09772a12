// What the arguments of `setAuthenticationStatus` mean to a page of Adobe's SDK.

/** A status that the client has given. */
export interface PageStatus {
  value: 1 | 0
  errorCode: string
  /** The client was at a step of a login when it gave it. */
  isDuringLogin: boolean
  /** Emits the `errorEvent` that says the same, and so is told or left out with it. */
  emitEvent?(): void
}

export const NO_PROVIDER = 'Provider not Available Error'

export const isFailure = ({ errorCode }: PageStatus): boolean =>
  errorCode !== '' && errorCode !== 'User Not Authenticated Error'

export const isCancel = ({ errorCode }: PageStatus): boolean => errorCode === 'Provider not Selected Error'

/** The statuses that answer each call, besides the end of a login. An expiry that a call notices is no answer to it. */
const ANSWERS = {
  checkAuthentication: () => true,
  getAuthentication: (status) => status.value === 1 || isFailure(status),
  getAuthorization: isFailure,
  checkAuthorization: (status) => status.value === 0,
  logout: (status) => status.value === 0 && status.errorCode === '',
} satisfies Record<string, (status: PageStatus) => boolean>

/** A call of the page that a status may answer. Each call is an object of its own. */
export interface PageCall {
  method: keyof typeof ANSWERS
}

export const firstAnswered = (calls: readonly PageCall[], status: PageStatus): PageCall | undefined =>
  calls.find(({ method }) => ANSWERS[method](status))
