import type { CredentialStore } from '../../machines/domain/credentials.ts'
import { EntitlementError, invalidArgument } from '../../machines/domain/errors.ts'
import { createAccess, type Access } from './access.ts'
import { base64, isWebUrl, toForm, toHeaderValue, toPath } from './encoding.ts'
import { ADOBEPASS_REDIRECT_URL, type PassSettings, type Supplied } from './settings.ts'
import { wait, withTimeout } from './timing.ts'
import { createTransport, type Wire } from './transport.ts'

const MAX_RETRIES = 3
const FIRST_BACKOFF_MS = 500

/** One call to `/api/v2`. Each endpoint gets only the optional headers that Adobe lists for it. */
export interface ApiCall<Result> extends Pick<Wire, 'headers' | 'form' | 'json' | 'isBackground'> {
  /** The requestor comes first. */
  path: readonly string[]
  query?: Record<string, string>
  withIdentity?: boolean
  withPassIdentity?: boolean
  /** For polls, whose callers ask again anyway. */
  isNeverRetried?: boolean
  /** Asked before each retry. When it says no, the call fails with the last error. */
  isStillWanted?(): Promise<boolean>
  /** An error with the action `retry` that it throws sends the request again, if `mayRetry`. */
  read(answer: unknown, mayRetry: boolean): Result | Promise<Result>
}

/** The app's line to the service, shared by all its requestors. */
export interface Connection extends Pick<Access, 'remeasureClock'> {
  settings: PassSettings
  call<Result>(call: ApiCall<Result>, signal: AbortSignal): Promise<Result>
  redirectUrl(): Promise<string>
  /** The service's clock minus the device's. It is unknown when the app's own server registers. */
  skew(): number | undefined
}

export type Supply = <Value>(name: string, source?: Supplied<Value>) => Promise<Value | undefined>

/** Asks for an option's value. The app's own error is not passed on, since its text may hold a secret. */
export const createSupply =
  ({ clock }: Pick<PassSettings, 'clock'>, signal: AbortSignal): Supply =>
  async <Value>(name: string, source?: Supplied<Value>) =>
    typeof source === 'function'
      ? withTimeout(clock, name, signal, () => (source as () => Value)()).catch((error) => {
          throw error instanceof EntitlementError ? error : invalidArgument(`The function given as ${name} failed.`)
        })
      : source

export function connect(settings: PassSettings, credentials: CredentialStore, lifetime: AbortSignal): Connection {
  const { clock, sso } = settings
  const send = createTransport(settings)
  const { withToken, remeasureClock } = createAccess(settings, credentials, send, lifetime)

  async function toWire(
    { path, query, withIdentity, withPassIdentity, ...call }: ApiCall<unknown>,
    signal: AbortSignal,
  ) {
    const supply = createSupply(settings, signal)
    const headers: Record<string, string> = {
      ...call.headers,
      'AP-Device-Identifier': `fingerprint ${base64(credentials.deviceId())}`,
    }
    const secrets: string[] = []
    const add = async (header: string, name: string, source?: Supplied<string>): Promise<void> => {
      const value = await supply(name, source)
      if (value) secrets.push((headers[header] = toHeaderValue(name, value)))
    }
    if (sso && withIdentity) {
      await add('Adobe-Subject-Token', 'sso.platformToken', sso.platformToken)
      await add('AD-Service-Token', 'sso.serviceToken', sso.serviceToken)
    }
    if (path[1] !== 'configuration') await add('AP-Visitor-Identifier', 'visitorId', settings.visitorId)
    const identity = withPassIdentity && (await supply('tempPassIdentity', settings.tempPassIdentity))
    if (identity) secrets.push((headers['AP-TempPass-Identity'] = base64(JSON.stringify(identity))))
    return { ...call, path: `/api/v2${toPath(path)}${query ? `?${toForm(query)}` : ''}`, headers, secrets }
  }

  return {
    settings,
    remeasureClock,
    skew: () => credentials.registration()?.access?.skew,
    async redirectUrl() {
      const page = (globalThis as { location?: Location }).location?.href ?? ''
      const given = await createSupply(settings, lifetime)('redirectUrl', settings.redirectUrl)
      return given ?? (isWebUrl(page) ? page : ADOBEPASS_REDIRECT_URL)
    },
    async call(call, signal) {
      const { headers, secrets, ...wire } = await toWire(call, signal)
      for (let retries = 0; ; retries++) {
        const mayRetry = retries < MAX_RETRIES && !call.isNeverRetried
        try {
          // An error inside a decision counts like one at the top, so reading is part of the attempt.
          return await withToken((token) =>
            send(
              { ...wire, headers: { Authorization: `Bearer ${token}`, ...headers }, secrets: [token, ...secrets] },
              signal,
            ).then((answer) => call.read(answer, mayRetry)),
          )
        } catch (error) {
          if (!mayRetry || (error as EntitlementError).action !== 'retry') throw error
          // The jitter keeps the devices that one outage struck from coming back together.
          await wait(clock, Math.round(FIRST_BACKOFF_MS * 2 ** retries * (1 + Math.random() / 2)), signal)
          if (call.isStillWanted && !(await call.isStillWanted())) throw error
        }
      }
    },
  }
}
