import { noLoginIn, withClient } from '../client.ts'
import type { ClientFlags } from '../flags.ts'
import type { Context } from '../host.ts'
import { settingsAfterLogin } from '../settings.ts'
import { openStore } from '../store.ts'

export async function logout(context: Context, flags: ClientFlags): Promise<void> {
  const { output } = context
  const store = openStore(context.env, flags.store)
  const settings = await settingsAfterLogin(context, flags, store)
  if (!settings) return output.report({ status: 'signedOut' }, noLoginIn(store, flags))

  await withClient(context, { settings, store, flags }, async ({ tv, checkStored, lastRequestFailed }) => {
    await tv.logout()
    checkStored()
    const { baseUrl, requestor: requestorId } = settings
    output.report({ status: 'signedOut', baseUrl, requestorId }, `Signed out at ${baseUrl}`)
    if (lastRequestFailed())
      output.note('warning: The service did not confirm it. Run logout again when the service is back.')
  })
}
