import { wait, withTimeout } from './timing.ts'
import { EntitlementError, invalidArgument } from '../../machines/domain/errors.ts'
import { createAccess, type Access } from './access.ts'
import { base64, isWebUrl, toForm, toHeaderValue, toPath } from './encoding.ts'
import { FIRST_BACKOFF_MS, MAX_RETRIES } from './limits.ts'
import { ADOBEPASS_REDIRECT_URL, ROKU_HEADER, type PassSettings, type Supplied, type Supplier } from './settings.ts'
import { createTransport, isWorthRetrying, type Wire } from './transport.ts'
import type { CredentialStore } from '../../machines/domain/credentials.ts'

/** One call to `/api/v2`. Each endpoint gets only the optional headers that Adobe lists for it. */
export interface ApiCall<Result> extends Pick<Wire, 'headers' | 'form' | 'json' | 'isBackground'> {
  /** The requestor comes first. */
  path: readonly string[]
  query?: Record<string, string>
  withIdentity?: boolean
  withPassIdentity?: boolean
  withoutVisitorId?: boolean
  /** Those in its body. */
  secrets?: readonly string[]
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
  /** By the path of a preauthorization: the most resources to send in one request, once the service has refused more. */
  batchLimits: Map<string, number>
  call<Result>(call: ApiCall<Result>, signal: AbortSignal): Promise<Result>
  redirectUrl(): Promise<string>
  /** The service's clock minus the device's. It is unknown when the app's own server registers. */
  skew(): number | undefined
}

export type Supply = <Value>(name: string, source?: Supplied<Value>) => Promise<Value | undefined>

const isSupplier = <Value>(source?: Supplied<Value>): source is Supplier<Value> => typeof source === 'function'

/** Asks for an option's value. The app's own error is not passed on, since its text may hold a secret. */
export const createSupply =
  ({ clock }: Pick<PassSettings, 'clock'>, signal: AbortSignal): Supply =>
  async <Value>(name: string, source?: Supplied<Value>) =>
    isSupplier(source)
      ? withTimeout(clock, name, signal, () => source()).catch((error) => {
          throw error instanceof EntitlementError ? error : invalidArgument(`The function given as ${name} failed.`)
        })
      : source

export function connect(settings: PassSettings, credentials: CredentialStore, lifetime: AbortSignal): Connection {
  const { clock, sso } = settings
  const skew = (): number | undefined => credentials.registration()?.access?.skew
  const send = createTransport(settings, () => clock.now() + (skew() ?? 0))
  const { withToken, remeasureClock } = createAccess(settings, credentials, send, lifetime)

  /** The latest value of each identity, by header. A poll carries none, yet its profile may echo the session's. */
  const identities = new Map<string, string[]>()
  const heldSecrets = (): Wire['secrets'] => [
    settings.softwareStatement,
    credentials.registration()?.clientSecret,
    ...[...identities.values()].flatMap((values) => values),
  ]

  /** The call's identities are returned too, since a later call may replace them before its answer comes. */
  async function headersOf(call: ApiCall<unknown>, signal: AbortSignal) {
    const secrets = [...(call.secrets ?? [])]
    const supply = createSupply(settings, signal)
    const headers: Record<string, string> = {
      ...call.headers,
      'AP-Device-Identifier': `fingerprint ${base64(credentials.deviceId())}`,
    }
    const addIdentity = (header: string, value: string, parts: string[] = []): void => {
      headers[header] = value
      identities.set(header, [value, ...parts])
      secrets.push(value, ...parts)
    }
    const addOption = async (header: string, name: string, source?: Supplied<string>): Promise<void> => {
      const value = await supply(name, source)
      if (value) addIdentity(header, toHeaderValue(name, value))
    }
    if (sso && call.withIdentity) {
      await addOption('Adobe-Subject-Token', 'sso.platformToken', sso.platformToken)
      await addOption('AD-Service-Token', 'sso.serviceToken', sso.serviceToken)
      if (sso.rokuToken) addIdentity(ROKU_HEADER, sso.rokuToken)
    }
    if (!call.withoutVisitorId) await addOption('AP-Visitor-Identifier', 'visitorId', settings.visitorId)
    const pass = call.withPassIdentity && (await supply('tempPassIdentity', settings.tempPassIdentity))
    if (pass) addIdentity('AP-TempPass-Identity', base64(JSON.stringify(pass)), Object.values(pass).map(String))
    return { headers, secrets }
  }

  return {
    settings,
    remeasureClock,
    skew,
    batchLimits: settings.batchLimits ?? new Map(),
    async redirectUrl() {
      const page = globalThis.location?.href ?? ''
      const given = await createSupply(settings, lifetime)('redirectUrl', settings.redirectUrl)
      return given ?? (isWebUrl(page) ? page : ADOBEPASS_REDIRECT_URL)
    },
    async call(call, signal) {
      const { path, query, form, json, isBackground } = call
      const { headers, secrets } = await headersOf(call, signal)
      const target = `/api/v2${toPath(path)}${query ? `?${toForm(query)}` : ''}`
      // What the app itself put in a resource or in its page's URL comes back in the answer, and must do so intact.
      const inPlainSight = JSON.stringify([path, query, json, form?.redirectUrl])
      const isHidden = (secret?: string): boolean => !!secret && !inPlainSight.includes(secret)
      const sendWith = (token: string): Promise<unknown> =>
        send(
          {
            path: target,
            headers: { Authorization: `Bearer ${token}`, ...headers },
            form,
            json,
            isBackground,
            secrets: [token, ...heldSecrets(), ...secrets].filter(isHidden),
          },
          signal,
        )
      for (let retries = 0; ; retries++) {
        const mayRetry = retries < MAX_RETRIES && !call.isNeverRetried
        try {
          // An error inside a decision counts like one at the top, so reading is part of the attempt.
          return await withToken(async (token) => call.read(await sendWith(token), mayRetry))
        } catch (error) {
          if (!mayRetry || !isWorthRetrying(error) || settings.supervisor?.allowsRetry() === false) throw error
          // The jitter keeps the devices that one outage struck from coming back together.
          await wait(clock, Math.round(FIRST_BACKOFF_MS * 2 ** retries * (1 + Math.random() / 2)), signal)
          if (call.isStillWanted && !(await call.isStillWanted())) throw error
        }
      }
    },
  }
}
