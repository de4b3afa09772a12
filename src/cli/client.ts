import { serverHttp } from '../gateway/server-http.ts'
import { createAccessEnabler, type AccessEnabler, type HttpAdapter, type Snapshot } from '../index.ts'
import { EXIT, Failure, quote, toFailure } from './failure.ts'
import type { ClientFlags } from './flags.ts'
import { unlessAborted, type Context } from './host.ts'
import { forShell } from './invocation.ts'
import { describeInstant } from './time.ts'
import type { Settings, Store } from './store.ts'

/** A second-screen client whose requestor is set. */
export interface Connection {
  tv: AccessEnabler
  /** Throws if a write failed. An app goes on in memory then, but a command's memory ends with it. */
  checkStored(): void
  /** Whether the last request that ended, if there was one, got no answer, an error or some other page. */
  lastRequestFailed(): boolean
}

/** Runs `work` with a client, and stops that client however the work ends. */
export async function withClient<Result>(
  context: Context,
  { settings, store, flags }: { settings: Settings; store: Store; flags: ClientFlags },
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const { output, clock, signal } = context
  let storeFailure: Failure | undefined
  let lastRequestFailed = false

  const send = serverHttp(context.env)
  const http: HttpAdapter = async (request) => {
    let response
    try {
      return (response = await send(request))
    } finally {
      lastRequestFailed = !response || response.status >= 300 || !response.body.trimStart().startsWith('{')
      const { pathname } = new URL(request.url)
      if (flags.verbose) output.note(`${request.method} ${pathname} ${response?.status ?? 'no answer'}`)
    }
  }

  const tv = createAccessEnabler({
    baseUrl: settings.baseUrl,
    softwareStatement: settings.softwareStatement,
    domainName: settings.domain,
    redirectUrl: settings.redirectUrl,
    tempPassIdentity: settings.passIdentity,
    flow: 'second-screen',
    storage: store.storage,
    http,
    clock,
    delegate: {
      status({ errorId, message, error }) {
        if (errorId === 'LS011') storeFailure = new Failure(EXIT.store, 'storage_error', error?.message ?? message)
        if (errorId === 'SEC412' || errorId === 'CFG100') output.note(`warning: ${message}`)
      },
    },
  })
  const connection: Connection = {
    tv,
    checkStored() {
      if (storeFailure) throw storeFailure
    },
    lastRequestFailed: () => lastRequestFailed,
  }

  // A service that hangs takes a minute to give up on.
  output.showProgress(`Waiting for ${settings.baseUrl}`)
  try {
    return await unlessAborted(
      signal,
      tv.setRequestor(settings.requestor).then(() => work(connection)),
    )
  } catch (thrown) {
    throw toFailure(thrown, loginCommand(context, flags))
  } finally {
    tv.stop()
    output.showProgress('')
  }
}

/** The login that mends this command's lack of one: to the same service and requestor, and into the same store. */
export function loginCommand({ invocation }: Context, flags: ClientFlags): string {
  const { baseUrl, requestor, store, provider } = flags
  const given = Object.entries({ 'base-url': baseUrl, requestor, store, provider })
  return [invocation, 'login', ...given.flatMap(([flag, value]) => (value ? [`--${flag}`, forShell(value)] : []))].join(
    ' ',
  )
}

/** The same, where no earlier login can lend its service. */
export const firstLoginCommand = (context: Context, flags: ClientFlags): string =>
  loginCommand(context, flags) + (flags.baseUrl ? '' : ' --base-url <origin>')

export const noLoginIn = (store: Store, { baseUrl }: ClientFlags): string =>
  `Not signed in: ${quote(store.path)} knows of no login${baseUrl ? ` at ${baseUrl}` : ''}.`

/** Tells where the sign-in stands. With `--json` that is the client's snapshot, and whose it is. `advice` is for one who is not signed in. */
export function reportSnapshot(
  { output, clock }: Context,
  settings: Settings,
  snapshot: Snapshot,
  ...advice: string[]
): void {
  const { baseUrl, requestor, activationUrl } = settings
  const data = { ...snapshot, baseUrl, requestorId: requestor }
  if (snapshot.status === 'signedIn') {
    const { provider, profile } = snapshot
    return output.report(
      data,
      { text: `Signed in to ${requestor} with ${provider.displayName} (${provider.id}) at ${baseUrl}`, style: 'green' },
      `The sign-in expires at ${describeInstant(profile.expiresAt, clock.now())}.`,
    )
  }
  if (snapshot.status !== 'awaitingSecondScreen') {
    return output.report(data, `Not signed in to ${requestor} at ${baseUrl}`, ...advice)
  }
  const { code, url, expiresAt } = snapshot
  output.report(
    { ...data, activationUrl },
    activationUrl ? `Open ${activationUrl} and enter this code:` : 'Enter this code on your activation page:',
    '',
    { text: `    ${code}`, style: 'bold' },
    '',
    ...(url && !activationUrl ? [`Or log in at ${url}`] : []),
    `The code expires at ${describeInstant(expiresAt, clock.now())}.`,
    ...advice,
  )
}
