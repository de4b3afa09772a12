import { isDeepStrictEqual } from 'node:util'
import type { GatewayLogEntry } from '../../gateway/index.ts'
import { createAccessEnabler, type AccessEnablerOptions, type Snapshot } from '../../index.ts'
import { connectAccessEnabler, type RemoteOptions } from '../../remote/index.ts'
import type { Sandbox } from '../../sandbox/index.ts'
import { EXIT, Failure } from '../failure.ts'
import type { Context } from '../host.ts'
import type { Style } from '../output.ts'
import { createApp, type App, type CreateClient } from './app.ts'
import { createBrowser, type Page } from './browser.ts'

/** What a chapter plays on. It prints each state, request and page as it happens. */
export interface Stage {
  sandbox: Sandbox
  /** Says what the viewer or the app does next. */
  tell(text: string): void
  /** Starts an app, and waits for its `setRequestor`. */
  launch(requestorId: string, options: Partial<AccessEnablerOptions>): Promise<App>
  /** The same, for an app that a gateway serves. */
  connect(requestorId: string, options: RemoteOptions): Promise<App>
  /** Prints one answer of a gateway. */
  showAnswer(instance: string, entry: GatewayLogEntry): void
  browse(url: string): Promise<Page>
  /** Ends the walkthrough unless the claim holds. */
  check(claim: string, actual: unknown, expected: unknown): void
  /** Starts a count of API calls, and gives the function that reads it. */
  countRequests(): () => number
  countChecks(): number
  close(): void
}

function detailOf(snapshot: Snapshot): string {
  switch (snapshot.status) {
    case 'choosingProvider':
      return `${snapshot.providers.length} to pick from`
    case 'awaitingSecondScreen':
      return `code ${snapshot.code}`
    case 'navigating':
    case 'signedIn':
      return snapshot.provider.displayName
    default:
      return ('error' in snapshot && snapshot.error?.code) || ''
  }
}

export function createStage({ output, clock }: Context, sandbox: Sandbox): Stage {
  const { baseUrl, softwareStatement } = sandbox
  const apps: App[] = []
  let checks = 0
  let isClosed = false

  // After Ctrl-C a chapter runs on until its next step fails.
  function print(event: { type: string } & Record<string, unknown>, text: string, style?: Style): void {
    if (!isClosed) output.report(event, { text: `     ${event.type.padEnd(8)}${text}`, style })
  }
  sandbox.onRequest(({ method, path, status }) =>
    print({ type: 'request', method, path, status }, `${method} ${path} ${status}`, 'dim'),
  )

  async function start(requestorId: string, createClient: CreateClient): Promise<App> {
    if (isClosed) throw new Error('The walkthrough has ended.')
    const app = createApp(createClient)
    apps.push(app)
    app.subscribe((snapshot) => {
      const [{ status }, detail] = [snapshot, detailOf(snapshot)]
      if (status === 'idle') return
      print({ type: 'state', requestorId, status }, `${requestorId}: ${status}${detail && ` (${detail})`}`, 'cyan')
    })
    await app.setRequestor(requestorId)
    return app
  }

  return {
    sandbox,
    tell: (text) => void (isClosed || output.report({ type: 'step', text }, '', `   ${text}`)),
    launch: (requestorId, options) =>
      start(requestorId, (delegate) =>
        createAccessEnabler({ baseUrl, softwareStatement, domainName: 'example.tv', clock, delegate, ...options }),
      ),
    connect: (requestorId, options) =>
      start(requestorId, (delegate) => connectAccessEnabler({ clock, delegate, ...options })),
    showAnswer: (instance, { route, status }) =>
      print({ type: 'gateway', instance, route, status }, `${instance} answers ${route} ${status}`, 'dim'),
    browse: createBrowser(baseUrl, (visit) => {
      const { method, path, status, title } = visit
      print({ type: 'page', ...visit }, `${method} ${path} ${status}${title ? ` "${title}"` : ''}`, 'dim')
    }),
    check(claim, actual, expected) {
      if (!isDeepStrictEqual(actual, expected)) {
        const [wanted, got] = [expected, actual].map((value) => JSON.stringify(value))
        throw new Failure(EXIT.failed, 'check_failed', `A check failed: ${claim}. Expected ${wanted}, but got ${got}.`)
      }
      checks++
      print({ type: 'ok', claim }, claim, 'green')
    },
    countRequests() {
      const before = sandbox.requests.length
      return () => sandbox.requests.length - before
    },
    countChecks: () => checks,
    close() {
      isClosed = true
      for (const app of apps) app.stop()
    },
  }
}
