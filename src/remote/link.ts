import { FIRST_BACKOFF_MS, MAX_RETRIES } from '../../adapters/pass/limits.ts'
import { abortedBy, EntitlementError, type ErrorInfo } from '../../machines/domain/errors.ts'
import type { HttpAdapter, HttpResponse } from '../../machines/domain/platform.ts'
import type { Answer } from '../gateway/protocol/answer.ts'
import { TIMEOUT_MS } from './http.ts'
import type { Memory } from './memory.ts'
import type { Timers } from './timers.ts'

/** A call fails at once, sooner than wait for longer. */
const LONGEST_WAIT_MS = 10_000
/** One mistaken header must not silence a TV for good. */
const LONGEST_PAUSE_MS = 60_000

/** A request that the gateway's machines did not answer. */
export interface Silence {
  error: EntitlementError
  retryInMs?: number
}

export interface Sending {
  isRetried: boolean
  /** The device has nothing to lose, so an earlier secret is worth a try. */
  isBlank: boolean
  isWanted(): boolean
  /** Asked only for a new device. */
  deviceId?(): Promise<string | undefined>
}

/** The app's line to the gateway. It resolves to the machines' answer, also an error, and rejects with a `Silence`. */
export type Link = (path: string, body: object, sending: Sending) => Promise<Answer>

export const toError = (info: ErrorInfo): EntitlementError => new EntitlementError(info.code, info.message, info)

const UNWANTED: Silence = { error: abortedBy('a later call') }

const outage = (code: string, problem: string): Silence => ({
  error: new EntitlementError(
    code,
    `The gateway ${problem}. Check the network, gatewayUrl and the gateway's origins.`,
    { action: 'retry' },
  ),
})

function read({ body, headers }: HttpResponse): Answer & { secret: string } {
  let answer: Answer & { secret: string }
  try {
    answer = Object(JSON.parse(body))
  } catch {
    // A proxy's error page, or a captive portal's.
    answer = Object()
  }
  if (answer.secret || (answer.now && (answer.notices || answer.snapshot))) return answer
  if (!answer.error?.code || !answer.error.action) throw outage('invalid_response', 'gave no JSON of its own')
  const error = /^This route takes no "state"/.test(answer.error.message)
    ? new EntitlementError('gateway_too_old', 'The gateway is older than this app. Upgrade it first.', {
        action: 'configuration',
      })
    : toError(answer.error)
  throw { error, retryInMs: Math.min(Number(headers?.['retry-after']) * 1000 || 0, LONGEST_PAUSE_MS) } satisfies Silence
}

/** With the action `configuration`, no secret reached the gateway. */
const isUnknownSecret = ({ error }: Silence): boolean => error.code === 'unknown_device' && error.action === 'none'

/** `description` is what the gateway remembers of a device. */
export function createLink(
  gatewayUrl: string,
  description: object,
  http: HttpAdapter,
  memory: Memory,
  timers: Timers,
): Link {
  let creation: Promise<string> | undefined

  const post = (path: string, fields: object, secret?: string): Promise<ReturnType<typeof read>> =>
    new Promise<HttpResponse>((resolve, reject) => {
      const cancelTimeout = timers.after(TIMEOUT_MS, () => reject(outage('timeout', 'took over 90 seconds')))
      const headers = { 'Content-Type': 'application/json', ...(secret && { Authorization: `Bearer ${secret}` }) }
      const body = JSON.stringify({ ...fields, ...description })
      void new Promise<HttpResponse>((sent) =>
        sent(http({ method: 'POST', url: `${gatewayUrl}/v1/${path}`, headers, body })),
      )
        .then(resolve, () => reject(outage('network_error', 'gave no answer')))
        .then(cancelTimeout)
    }).then(read)

  /** A gateway that takes no id of the app's makes one itself. */
  const postDevice = (deviceId?: string): ReturnType<typeof post> =>
    post('devices', { deviceId }).catch((silence: Silence) => {
      if (deviceId && /takes no "deviceId"/.test(silence.error.message)) return postDevice()
      throw silence
    })

  /** No one answer destroys the only key to a sign-in, so the refused secret becomes the spare. */
  async function replaceDevice(refused: string | undefined, { isBlank, deviceId }: Sending): Promise<string> {
    try {
      const { secret } = await postDevice(await deviceId?.())
      // Another tab may have stored its own meanwhile, or may do so in the same moment.
      await memory.load()
      const { spare, owed } = memory.notes()
      const isLoggedOut = owed.some(({ route }) => route === 'logout')
      if (memory.secret() === refused)
        await memory.saveSecrets(secret, isLoggedOut ? undefined : (isBlank && spare) || refused)
      await memory.load()
      return memory.secret() ?? secret
    } finally {
      creation = undefined
    }
  }

  async function postAsDevice(path: string, body: object, sending: Sending): Promise<Answer> {
    const { isBlank, isWanted } = sending
    const [current, { spare }] = [memory.secret(), memory.notes()]
    const postWith = (secret: string): Promise<Answer> =>
      isWanted() ? post(path, { ...body, now: timers.now() }, secret) : Promise.reject(UNWANTED)
    for (const secret of isBlank ? [spare, current] : [current, spare]) {
      try {
        if (!secret) continue
        const answer = await postWith(secret)
        if (secret === spare && memory.notes().spare === spare) await memory.saveSecrets(secret)
        return answer
      } catch (silence) {
        if (!isUnknownSecret(silence as Silence)) throw silence
      }
    }
    if (!isWanted()) throw UNWANTED
    return postWith(await (creation ??= replaceDevice(current, sending)))
  }

  return async (path, body, sending) => {
    for (let retries = 0; ; retries++) {
      try {
        return await postAsDevice(path, body, sending)
      } catch (silence) {
        const { error, retryInMs = 0 } = silence as Silence
        const isPassing = error.action === 'retry' && error.code !== 'timeout' && retryInMs <= LONGEST_WAIT_MS
        if (!isPassing || !sending.isRetried || retries >= MAX_RETRIES) throw silence
        // The jitter keeps the devices that one outage struck from coming back together.
        const pause = Math.max(FIRST_BACKOFF_MS * 2 ** retries, retryInMs) * (1 + Math.random() / 2)
        await new Promise<void>((resolve) => timers.after(Math.round(pause), resolve))
      }
    }
  }
}
