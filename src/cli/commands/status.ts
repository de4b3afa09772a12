import { firstLoginCommand, loginCommand, noLoginIn, reportSnapshot, withClient } from '../client.ts'
import { EXIT } from '../failure.ts'
import type { ClientFlags } from '../flags.ts'
import type { Context } from '../host.ts'
import { settingsAfterLogin } from '../settings.ts'
import { openStore } from '../store.ts'

export async function status(context: Context, flags: ClientFlags & { refresh?: boolean }): Promise<number> {
  const store = openStore(context.env, flags.store)
  const settings = await settingsAfterLogin(context, flags, store)
  if (!settings) {
    context.output.report(
      { status: 'signedOut' },
      noLoginIn(store, flags),
      `To sign in, run: ${firstLoginCommand(context, flags)}`,
    )
    return EXIT.signedOut
  }
  return withClient(context, { settings, store, flags }, async ({ tv }) => {
    if ((await tv.checkAuthentication()) && flags.refresh) await tv.refreshProfile()
    const snapshot = tv.getSnapshot()
    const goal = snapshot.status === 'awaitingSecondScreen' ? 'Not signed in yet. To finish' : 'To sign in'
    reportSnapshot(context, settings, snapshot, `${goal}, run: ${loginCommand(context, flags)}`)
    return snapshot.status === 'signedIn' ? EXIT.ok : EXIT.signedOut
  })
}
