import type { AccessEnabler, EntitlementError, Profile, Snapshot } from '../../index.ts'
import { reportSnapshot, withClient, type Connection } from '../client.ts'
import { EXIT, Failure, quote } from '../failure.ts'
import type { ClientFlags } from '../flags.ts'
import type { Context } from '../host.ts'
import { settingsForLogin } from '../settings.ts'
import { openStore, type Settings } from '../store.ts'
import { minutesAndSeconds } from '../time.ts'

/** Shows each code once, with a countdown on a terminal, until the returned function is called. */
function showCodes(context: Context, settings: Settings, { tv, lastRequestFailed }: Connection): () => void {
  const { output, clock } = context
  let timer: unknown
  function stopCountdown(): void {
    clock.clearTimeout(timer)
    output.showProgress('')
  }
  function countDown(expiresAt: number): void {
    const left = expiresAt - clock.now()
    const awaited = lastRequestFailed() ? 'the service to come back' : 'the login'
    output.showProgress(`Waiting for ${awaited}: ${minutesAndSeconds(left)} left. Ctrl-C stops.`)
    if (left > 0) timer = clock.setTimeout(() => countDown(expiresAt), left % 1000 || 1000)
  }

  const unsubscribe = tv.subscribe((snapshot: Snapshot) => {
    stopCountdown()
    if (snapshot.status !== 'awaitingSecondScreen') return
    reportSnapshot(context, settings, snapshot)
    if (output.isInteractive) countDown(snapshot.expiresAt)
  })
  return () => {
    unsubscribe()
    stopCountdown()
  }
}

function reach<Status extends Snapshot['status']>(tv: AccessEnabler, status: Status) {
  return new Promise<Snapshot & { status: Status }>((resolve) =>
    tv.subscribe((snapshot) => snapshot.status === status && resolve(snapshot as never)),
  )
}

/** The client gives out its provider list through the picker, which follows each failed login. */
async function unknownProvider(tv: AccessEnabler, requestor: string, provider: string): Promise<Failure> {
  const picker = await Promise.race([tv.getAuthentication({ force: true }), reach(tv, 'choosingProvider')])
  const known = 'providers' in picker ? picker.providers.map(({ id }) => id).join(', ') : ''
  const message = `${requestor} has no provider ${quote(provider)}. Give --provider one of: ${known}.`
  return new Failure(EXIT.usage, 'unknown_provider', message)
}

/** Resolves once the service has accepted the settings, to a login that may still be waiting for the viewer. */
async function beginLogin(
  tv: AccessEnabler,
  requestor: string,
  provider?: string,
): Promise<{ ended?: Promise<Profile> }> {
  // The service may have dropped the stored sign-in, as a restarted sandbox has.
  const held = (await tv.checkAuthentication()) && (await tv.refreshProfile())
  if (held && (!provider || provider === held.providerId)) return {}

  // To choose the same provider again would replace a code that the viewer may be typing.
  const resumed = tv.getSnapshot().status === 'awaitingSecondScreen' ? await tv.getSelectedProvider() : null
  if (provider && provider !== resumed?.id) tv.setSelectedProvider(provider)
  const ended = tv.getAuthentication({ force: !!held, skipPicker: !provider })
  await Promise.race([ended, reach(tv, 'awaitingSecondScreen')]).catch(async (error: EntitlementError) => {
    throw provider && error.code === 'unknown_provider' ? await unknownProvider(tv, requestor, provider) : error
  })
  return { ended }
}

export async function login(context: Context, flags: ClientFlags): Promise<void> {
  const store = openStore(context.env, flags.store)
  const settings = await settingsForLogin(context, flags, store)

  await withClient(context, { settings, store, flags }, async (connection) => {
    const { tv, checkStored } = connection
    const { ended } = await beginLogin(tv, settings.requestor, flags.provider)
    checkStored()
    // Only now, so that a mistyped setting does not replace one that works.
    await store.remember(settings)
    await ended?.finally(showCodes(context, settings, connection))
    checkStored()
    reportSnapshot(context, settings, tv.getSnapshot())
  })
}
