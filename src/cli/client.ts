import { createAccessEnabler, fetchHttp, type AccessEnabler, type HttpAdapter, type Snapshot } from '../index.ts'
import { EXIT, Failure, quote } from './failure.ts'
import type { ClientFlags } from './flags.ts'
import { unlessAborted, type Context } from './host.ts'
import { describeInstant } from './time.ts'
import type { Settings, Store } from './store.ts'

/** A second-screen client whose requestor is set. */
export interface Connection {
  tv: AccessEnabler
  /** Throws if a write failed. An app goes on in memory then, but a command's memory ends with it. */
  checkStored(): void
  /** Whether the last request, if there was one, met an outage. */
  metOutage(): boolean
}

/** Runs `work` with a client, and stops that client however the work ends. */
export async function withClient<Result>(
  { output, clock, signal }: Context,
  { settings, store, flags }: { settings: Settings; store: Store; flags: ClientFlags },
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  let storeFailure: Failure | undefined
  let lastStatus: number | undefined

  const send = fetchHttp()
  const http: HttpAdapter = async (request) => {
    lastStatus = 0
    try {
      const response = await send(request)
      lastStatus = response.status
      return response
    } finally {
      if (flags.verbose) output.note(`${request.method} ${new URL(request.url).pathname} ${lastStatus || 'no answer'}`)
    }
  }

  const tv = createAccessEnabler({
    baseUrl: settings.baseUrl,
    softwareStatement: settings.softwareStatement,
    domainName: settings.domain,
    redirectUrl: settings.redirectUrl,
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
    metOutage: () => lastStatus !== undefined && (lastStatus === 0 || lastStatus === 429 || lastStatus >= 500),
  }

  try {
    return await unlessAborted(
      signal,
      tv.setRequestor(settings.requestor).then(() => work(connection)),
    )
  } finally {
    tv.stop()
  }
}

export const noLoginIn = (store: Store, { baseUrl }: ClientFlags): string =>
  `Not signed in: ${quote(store.path)} knows of no login${baseUrl ? ` at ${baseUrl}` : ''}.`

/** Tells where the sign-in stands. With `--json` that is the client's snapshot, and whose it is. */
export function reportSnapshot({ output, clock }: Context, settings: Settings, snapshot: Snapshot): void {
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
    return output.report(data, `Not signed in to ${requestor} at ${baseUrl}`)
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
  )
}
