import { noLoginIn, reportSnapshot, withClient } from '../client.ts'
import { EXIT } from '../failure.ts'
import type { ClientFlags } from '../flags.ts'
import type { Context } from '../host.ts'
import { settingsAfterLogin } from '../settings.ts'
import { openStore } from '../store.ts'

export async function status(context: Context, flags: ClientFlags & { refresh?: boolean }): Promise<number> {
  const store = openStore(context.env, flags.store)
  const settings = await settingsAfterLogin(context, flags, store)
  if (!settings) {
    context.output.report({ status: 'signedOut' }, noLoginIn(store, flags))
    return EXIT.signedOut
  }
  return withClient(context, { settings, store, flags }, async ({ tv }) => {
    if ((await tv.checkAuthentication()) && flags.refresh) await tv.refreshProfile()
    const snapshot = tv.getSnapshot()
    reportSnapshot(context, settings, snapshot)
    return snapshot.status === 'signedIn' ? EXIT.ok : EXIT.signedOut
  })
}
