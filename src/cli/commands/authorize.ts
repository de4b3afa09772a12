import { firstLoginCommand, noLoginIn, withClient } from '../client.ts'
import { EXIT, Failure } from '../failure.ts'
import type { ClientFlags } from '../flags.ts'
import type { Context } from '../host.ts'
import { settingsAfterLogin } from '../settings.ts'
import { openStore } from '../store.ts'

export async function authorize(context: Context, resource: string, flags: ClientFlags): Promise<void> {
  const store = openStore(context.env, flags.store)
  const settings = await settingsAfterLogin(context, flags, store)
  if (!settings) {
    const fix = `To sign in, run: ${firstLoginCommand(context, flags)}`
    throw new Failure(EXIT.signedOut, 'not_authenticated', `${noLoginIn(store, flags)} ${fix}`)
  }
  // Never `getAuthorization`: a script that captures the token would wait half an hour on a code that nobody sees.
  const authorization = await withClient(context, { settings, store, flags }, ({ tv }) =>
    tv.checkAuthorization(resource),
  )
  context.output.report(authorization, authorization.mediaToken)
}
