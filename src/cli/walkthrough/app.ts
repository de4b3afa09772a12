import type { EntitlementDelegate, Snapshot } from '../../index.ts'
import type { RemoteAccessEnabler } from '../../remote/index.ts'

/** Far longer than any step takes. It turns a hang into an error that says what was awaited. */
const PATIENCE_MS = 30_000

/** A running app: the client, and the waits that a UI would do by drawing each snapshot. */
export interface App extends RemoteAccessEnabler {
  reach<Status extends Snapshot['status']>(status: Status): Promise<Snapshot & { status: Status }>
  /** The next URL that the client asks to have opened. */
  nextNavigation(): Promise<string>
}

/** Makes the client, or the remote client. The rest of an app is the same for both. */
export type CreateClient = (delegate: EntitlementDelegate) => RemoteAccessEnabler

export function createApp(createClient: CreateClient): App {
  let onNavigation: ((url: string) => void) | undefined
  const client = createClient({ navigateToUrl: (url) => onNavigation?.(url) })

  function waitFor<Value>(what: string, listen: (resolve: (value: Value) => void) => void): Promise<Value> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new Error(`Expected ${what}, but the app is ${client.getSnapshot().status}.`))
      setTimeout(giveUp, PATIENCE_MS).unref()
      client.subscribe((snapshot) => 'error' in snapshot && reject(new Error(snapshot.error?.message)))
      listen(resolve)
    })
  }

  return {
    ...client,
    reach: (status) =>
      waitFor(status, (resolve) =>
        client.subscribe((snapshot) => snapshot.status === status && resolve(snapshot as never)),
      ),
    nextNavigation: () => waitFor('a URL to open', (resolve) => (onNavigation = resolve)),
  }
}
