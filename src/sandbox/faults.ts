import { checkDelay, checkFlag, checkKeys, checkOneOf, checkTexts, checkWhole, quote } from './checks.ts'
import { ENDPOINTS, type SandboxEndpoint } from './service/api.ts'
import { ERROR_CODES, type SandboxErrorCode } from './service/errors.ts'
import { asFields } from './service/wire.ts'

/** What goes wrong with a call. */
export type SandboxFaultEffect =
  /**
   * One of Adobe's errors, at top level or inside each decision of an HTTP 200. The service does not act. With
   * `echo`, its `details` quote the request, secrets included, and each `/` is written `\/`.
   */
  | { error: SandboxErrorCode; inDecision?: boolean; echo?: boolean }
  /** This answer, whatever was asked. An object is sent as JSON. The service does not act. */
  | { status: number; body?: string | object; headers?: Record<string, string> }
  /** No answer: the connection fails before the service acts, or after. */
  | { drop: 'request' | 'response' }
  /** No answer until the request is aborted. The service does not act. */
  | { hang: true }
  /** The service acts at once, and the answer is late. */
  | { delayMs: number }
  /** The request is this long on its way, so later ones overtake it. It arrives even if the client has given up. */
  | { arrivesAfterMs: number }
  /** The service acts, and the body of its answer stops halfway. */
  | { truncate: true }

/** A scripted failure. */
export type SandboxFault = SandboxFaultEffect & {
  /** Any call by default. */
  endpoint?: SandboxEndpoint
  /** How many calls it strikes: one by default, or `Infinity`. */
  times?: number
  /** Makes the answer or the failure of another effect late too. */
  delayMs?: number
  /** Makes the request of another effect late too. */
  arrivesAfterMs?: number
  /** With `error` or `status`: the service acts as usual, and only its answer is replaced. */
  acts?: boolean
}

export interface Effect {
  error?: SandboxErrorCode
  inDecision?: boolean
  echo?: boolean
  status?: number
  body?: string | object
  headers?: Record<string, string>
  acts?: boolean
  arrivesAfterMs?: number
  drop?: 'request' | 'response'
  hang?: true
  delayMs?: number
  truncate?: true
}

type Scripted = Effect & { endpoint?: SandboxEndpoint; times: number }

export interface Faults {
  add(fault: SandboxFault): () => void
  clear(): void
  /** Uses up one strike of the oldest fault that fits. */
  take(endpoint: SandboxEndpoint): Effect
}

const EFFECTS = ['error', 'status', 'drop', 'hang', 'truncate'] as const
const DECISIONS = ['authorize', 'preauthorize']

function check(fault: Scripted): void {
  checkKeys('fault field', fault, [
    ...EFFECTS,
    'delayMs',
    'endpoint',
    'times',
    'inDecision',
    'echo',
    'body',
    'headers',
    'acts',
    'arrivesAfterMs',
  ])
  const effects = EFFECTS.filter((effect) => (fault[effect] ?? false) !== false)
  if (effects.length > 1 || (!effects.length && (fault.delayMs ?? fault.arrivesAfterMs) === undefined)) {
    throw new TypeError(`A fault needs one effect: ${EFFECTS.join(', ')}, delayMs or arrivesAfterMs.`)
  }
  if (fault.inDecision && !fault.error) throw new TypeError('inDecision needs an error to put in each decision.')
  if (fault.echo && !fault.error) throw new TypeError('echo needs an error to quote the request in.')
  if (fault.body !== undefined && !fault.status) throw new TypeError('A fault with a body needs a status.')
  if (fault.headers !== undefined) {
    if (!fault.status) throw new TypeError('A fault with headers needs a status.')
    if (!asFields(fault.headers)) throw new TypeError(`headers must be an object, not ${quote(fault.headers)}.`)
    checkTexts('The values of headers', Object.values(fault.headers))
  }
  if (checkFlag('acts', fault.acts ?? false) && !fault.status && !fault.error) {
    throw new TypeError('acts needs an error or a status to answer with.')
  }
  if (fault.endpoint !== undefined) {
    if (fault.inDecision) checkOneOf('endpoint with decisions named', fault.endpoint, DECISIONS)
    else checkOneOf('endpoint', fault.endpoint, ENDPOINTS)
  }
  if (fault.times !== Infinity) checkWhole('times', fault.times, 0)
  if (fault.error !== undefined) checkOneOf('error code', fault.error, ERROR_CODES)
  if (fault.status !== undefined) checkWhole('status', fault.status, 200, 599)
  if (fault.drop !== undefined) checkOneOf('way to drop named', fault.drop, ['request', 'response'])
  if (fault.delayMs !== undefined) checkDelay('delayMs', fault.delayMs)
  if (fault.arrivesAfterMs !== undefined) checkDelay('arrivesAfterMs', fault.arrivesAfterMs)
}

const fits = (fault: Scripted, endpoint: SandboxEndpoint): boolean =>
  fault.endpoint ? fault.endpoint === endpoint : !fault.inDecision || DECISIONS.includes(endpoint)

export function createFaults(): Faults {
  const waiting = new Set<Scripted>()
  return {
    add(given) {
      const fault: Scripted = { ...given, times: given.times ?? 1 }
      check(fault)
      if (fault.times) waiting.add(fault)
      return () => void waiting.delete(fault)
    },
    clear: () => waiting.clear(),
    take(endpoint) {
      for (const fault of waiting) {
        if (!fits(fault, endpoint)) continue
        if (--fault.times === 0) waiting.delete(fault)
        return fault
      }
      return {}
    },
  }
}
