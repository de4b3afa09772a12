import { assign, setup } from 'xstate'
import { fetchProviders, loadStore, step } from '../actors.ts'
import { portsOnly, withError, withOutput } from '../chart-parts.ts'
import type { Outcome, WithPorts } from '../chart-parts.ts'
import { isForeign, removeForeignRecords } from '../domain/changes.ts'
import { ASKING_TIMEOUT_MS } from '../domain/durations.ts'
import type { EntitlementError } from '../domain/errors.ts'
import { loginReturningTo, loginsUnderWay, loginToResume, openLogins } from '../domain/logins.ts'
import { logoutCount, untilLogout } from '../domain/logout-fence.ts'
import { awaitsSingleLogout, knownProviderId } from '../domain/passive.ts'
import type { LegacySignIn } from '../domain/platform.ts'
import type { StoreView } from '../domain/records.ts'
import type { Snapshot } from '../domain/types.ts'
import { currentToken, needsRereading, owedLogouts } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'
import { buildCatchUp } from './catch-up.ts'
import { buildPassiveSignIn } from './passive-sign-in.ts'

/** What the init machine starts with. */
export interface InitInput extends WithPorts {
  /** What the app shows meanwhile. Absent at a launch. */
  status?: Snapshot['status']
  /** The URLs that wait in the queue for this machine to end. */
  urls?: readonly string[]
  /** A call has cause for one question, and nobody has called `setRequestor`. */
  isForCall?: boolean
  /** The machines go on from a bookmark, so what a launch asks has been asked. */
  hasLaunched?: boolean
}

/** What the init machine remembers. */
export interface InitContext extends InitInput {
  urls: readonly string[]
  legacySignIns: readonly LegacySignIn[]
  deadline: number
  error?: EntitlementError
}

const stored = ({ ports }: InitContext): StoreView => ports.store.read()

function isIdleAndSignedOut(context: InitContext): boolean {
  const { ports, status = 'signedOut' } = context
  const isIdle = status === 'signedOut' || status === 'signedIn'
  return isIdle && !currentToken(stored(context)) && !loginsUnderWay(ports).length
}

/** A login that is being confirmed or polled, or is about to be, does its own asking. */
function hasUnwatchedLogin(context: InitContext): boolean {
  const { ports, status = 'awaitingSecondScreen', urls } = context
  if (status === 'signingIn' || urls.some((url) => loginReturningTo(ports, url))) return false
  const isPolled = status === 'awaitingSecondScreen' && !!loginToResume(ports)
  return openLogins(stored(context)).length > (isPolled ? 1 : 0)
}

const hasLogoutToSend = (context: InitContext): boolean =>
  owedLogouts(stored(context)).length > 0 && isIdleAndSignedOut(context) && !awaitsSingleLogout(stored(context))

/** `setRequestor`: read and sanitize the store, import older ones, and ask the service whatever there is cause to. */
export function buildInit() {
  return setup({
    types: {} as {
      input: InitInput
      context: InitContext
      events: { type: 'url.received'; url: string }
      output: Outcome<void>
    },
    actors: lazyActors({
      loadStore,
      fetchProviders,
      keepOwnRecords: step(({ ports }: WithPorts) => ports.store.update(removeForeignRecords)),
      importLegacy: step(({ ports }: WithPorts) => ports.store.importLegacy()),
      catchUp: buildCatchUp,
      passiveSignIn: buildPassiveSignIn,
    }),
    guards: {
      holdsForeignRecords: ({ context }) => {
        const { records, device } = stored(context)
        return records.some((record) => isForeign(record, device))
      },
      holdsDamage: ({ context }) => stored(context).isDamaged,
      // Whatever an older store holds dates from before any logout here.
      canImport: ({ context }) =>
        context.ports.hasLegacyStores && isIdleAndSignedOut(context) && !logoutCount(stored(context).records),
      lacksProviders: ({ context }) => stored(context).providersFetchedAt === undefined,
      hasLaunched: ({ context }) => !!context.hasLaunched,
      hasCauseToAsk: ({ context }) =>
        hasUnwatchedLogin(context) || hasLogoutToSend(context) || needsRereading(stored(context)),
      canSignInPassively: ({ context }) =>
        !context.isForCall &&
        (context.ports.hasSsoIdentity || !!knownProviderId(stored(context), context.legacySignIns)) &&
        isIdleAndSignedOut(context) &&
        !awaitsSingleLogout(stored(context)),
    },
    actions: {
      reportChangedDevice: ({ context }) => context.ports.notify({ type: 'advisory', id: 'SEC412' }),
      keepUrl: assign({ urls: ({ context, event }) => [...context.urls, event.url] }),
      keepLegacySignIns: assign((_, legacySignIns: LegacySignIn[]) => ({ legacySignIns })),
      setDeadline: assign({ deadline: ({ context }) => context.ports.clock.now() + ASKING_TIMEOUT_MS }),
      keepError: assign((_, error: EntitlementError) => ({ error })),
    },
    delays: { askingTimeout: ASKING_TIMEOUT_MS },
  }).createMachine({
    id: 'init',
    context: ({ input }) => ({ urls: [], ...input, legacySignIns: [], deadline: 0 }),
    output: ({ context }) => ({ error: context.error }),
    on: { 'url.received': { actions: 'keepUrl' } },
    initial: 'loading',
    states: {
      loading: {
        invoke: {
          src: 'loadStore',
          input: portsOnly,
          onDone: [
            { guard: 'holdsForeignRecords', target: 'sanitizing', actions: 'reportChangedDevice' },
            { guard: 'holdsDamage', target: 'sanitizing' },
            { target: 'restoring' },
          ],
          onError: { target: 'failed', actions: withError('keepError') },
        },
      },
      sanitizing: { invoke: { src: 'keepOwnRecords', input: portsOnly, onDone: 'restoring' } },
      restoring: {
        always: [
          { guard: 'canImport', target: 'importing' },
          { guard: 'lacksProviders', target: 'fetchingProviders' },
          { target: 'restored' },
        ],
      },
      importing: {
        invoke: {
          src: 'importLegacy',
          input: portsOnly,
          onDone: [
            { guard: 'lacksProviders', target: 'fetchingProviders', actions: withOutput('keepLegacySignIns') },
            { target: 'restored', actions: withOutput('keepLegacySignIns') },
          ],
        },
      },
      fetchingProviders: {
        invoke: {
          src: 'fetchProviders',
          input: portsOnly,
          onDone: 'restored',
          onError: { target: 'failed', actions: withError('keepError') },
        },
      },
      restored: {
        entry: 'setDeadline',
        always: [
          { guard: 'hasLaunched', target: 'ready' },
          { guard: 'hasCauseToAsk', target: 'catchingUp' },
          { guard: 'canSignInPassively', target: 'signingInPassively' },
          { target: 'ready' },
        ],
      },
      catchingUp: {
        after: { askingTimeout: 'ready' },
        invoke: {
          src: 'catchUp',
          input: ({ context }) => ({
            ports: untilLogout(context.ports),
            sendsLogouts: hasLogoutToSend(context),
            checksLogins: hasUnwatchedLogin(context),
          }),
          onDone: [{ guard: 'canSignInPassively', target: 'signingInPassively' }, { target: 'ready' }],
        },
      },
      signingInPassively: {
        invoke: {
          src: 'passiveSignIn',
          input: ({ context: { ports, legacySignIns, deadline } }) => ({
            ports: untilLogout(ports),
            legacySignIns,
            deadline,
          }),
          onDone: 'ready',
        },
      },
      ready: { type: 'final' },
      failed: { type: 'final' },
    },
  })
}
