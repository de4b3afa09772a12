import { assign, setup } from 'xstate'
import { fetchProviders, fromContext, keepError, loadStore, outputOf, step } from './actors.ts'
import type { Outcome, WithPorts } from './actors.ts'
import { isForeign, removeForeignRecords, signIn, suggestProvider } from './domain/changes.ts'
import { toEntitlementError, type EntitlementError } from './domain/errors.ts'
import { awaitsSingleLogout, importable, importMark, knownProviderId, passiveProfile } from './domain/passive.ts'
import type { LegacySignIn } from './domain/platform.ts'
import { put, type IssuedProfile } from './domain/records.ts'
import { currentToken, logoutCount, owedLogouts, pendingLogin } from './domain/validity.ts'
import { logoutMachine } from './logout.ts'

/** Every call waits for `setRequestor`, so a sign-in that nobody asked for may not hold it up for long. */
const PASSIVE_TIMEOUT_MS = 15_000

/** What the init machine starts with. */
export interface InitInput extends WithPorts {
  /** A login is on screen, and is to be left alone. */
  duringLogin?: boolean
}

/** What the init machine remembers. */
export interface InitContext extends InitInput {
  legacySignIns: readonly LegacySignIn[]
  /** The count of logouts when the passive sign-in began. */
  logouts: number
  profile?: IssuedProfile
  error?: EntitlementError
}

function lacksSignIn({ ports, duringLogin }: InitContext): boolean {
  const stored = ports.store.read()
  return !duringLogin && !currentToken(stored) && !pendingLogin(stored, ports.flow)
}

/** `setRequestor`: sanitize the store, import older ones, restore the sign-in, and failing that try a passive one. */
export const initMachine = setup({
  types: {} as { input: InitInput; context: InitContext; output: Outcome<void> },
  actors: {
    loadStore,
    fetchProviders,
    sendOwedLogouts: logoutMachine,
    keepOwnRecords: step(({ ports }: InitContext) => ports.store.update(removeForeignRecords)),
    importLegacy: step(({ ports }: InitContext) => ports.store.importLegacy()),
    askForProfiles: step(({ ports }: InitContext, signal) => ports.service.getProfiles(undefined, signal)),
    storeSignIn: step(({ ports: { store }, profile, logouts }: InitContext) =>
      store.commit(signIn(store.read(), profile!, logouts)),
    ),
    cacheKnownProvider: step(({ ports: { store, requestorId }, legacySignIns, logouts }: InitContext) =>
      store.update(suggestProvider(requestorId, knownProviderId(store.read(), legacySignIns)!, logouts)),
    ),
    markImported: step(({ ports: { store, requestorId }, legacySignIns }: InitContext) => {
      const marks = importable(store.read(), legacySignIns).map((legacy) => importMark(legacy, requestorId))
      return store.update((records) => put(records, ...marks))
    }),
  },
  guards: {
    holdsForeignRecords: ({ context }) => {
      const { records, device } = context.ports.store.read()
      return records.some((record) => isForeign(record, device))
    },
    holdsDamage: ({ context }) => context.ports.store.read().isDamaged,
    // Whatever an older store holds dates from before any logout here.
    canImport: ({ context }) =>
      context.ports.hasLegacyStores && lacksSignIn(context) && !logoutCount(context.ports.store.read().records),
    lacksProviders: ({ context }) => context.ports.store.read().providersFetchedAt === undefined,
    canSignInPassively: ({ context }) => {
      const { store, hasSsoIdentity } = context.ports
      return (
        lacksSignIn(context) &&
        !awaitsSingleLogout(store.read()) &&
        (hasSsoIdentity || !!knownProviderId(store.read(), context.legacySignIns))
      )
    },
    stillOwesLogout: ({ context }) => owedLogouts(context.ports.store.read()).length > 0,
    hasProfile: ({ context }) => !!context.profile,
    knowsProvider: ({ context }) => !!knownProviderId(context.ports.store.read(), context.legacySignIns),
  },
  actions: {
    reportChangedDevice: ({ context }) => context.ports.notify({ type: 'advisory', id: 'SEC412' }),
    reportPassiveStart: ({ context }) => context.ports.notify({ type: 'advisory', id: 'N001' }),
    noteLogouts: assign({ logouts: ({ context }) => logoutCount(context.ports.store.read().records) }),
    keepLegacySignIns: assign((_, legacySignIns: LegacySignIn[]) => ({ legacySignIns })),
    keepProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
      profile: passiveProfile(context.ports.store.read(), profiles),
    })),
    keepError: assign((_, error: unknown) => ({ error: toEntitlementError(error) })),
  },
  delays: { passiveTimeout: PASSIVE_TIMEOUT_MS },
}).createMachine({
  id: 'init',
  context: ({ input }) => ({ ...input, legacySignIns: [], logouts: 0 }),
  output: ({ context }) => ({ error: context.error }),
  initial: 'loading',
  states: {
    loading: {
      invoke: {
        src: 'loadStore',
        input: fromContext,
        onDone: [
          { guard: 'holdsForeignRecords', target: 'sanitizing', actions: 'reportChangedDevice' },
          { guard: 'holdsDamage', target: 'sanitizing' },
          { target: 'restoring' },
        ],
        onError: { target: 'failed', actions: keepError },
      },
    },
    sanitizing: {
      invoke: { src: 'keepOwnRecords', input: fromContext, onDone: 'restoring' },
    },
    restoring: {
      always: [{ guard: 'canImport', target: 'importing' }, { target: 'checkingProviders' }],
    },
    importing: {
      invoke: {
        src: 'importLegacy',
        input: fromContext,
        onDone: { target: 'checkingProviders', actions: { type: 'keepLegacySignIns', params: outputOf } },
      },
    },
    checkingProviders: {
      always: [{ guard: 'lacksProviders', target: 'fetchingProviders' }, { target: 'checkingSignIn' }],
    },
    fetchingProviders: {
      invoke: {
        src: 'fetchProviders',
        input: fromContext,
        onDone: 'checkingSignIn',
        onError: { target: 'failed', actions: keepError },
      },
    },
    checkingSignIn: {
      always: [{ guard: 'canSignInPassively', target: 'signingInPassively' }, { target: 'ready' }],
    },
    signingInPassively: {
      entry: 'noteLogouts',
      initial: 'sendingOwedLogouts',
      after: { passiveTimeout: 'weighingAnswer' },
      onDone: 'weighingAnswer',
      states: {
        sendingOwedLogouts: {
          invoke: {
            src: 'sendOwedLogouts',
            input: ({ context: { ports } }) => ({ ports, onlyOwed: true }),
            onDone: [{ guard: 'stillOwesLogout', target: 'over' }, { target: 'asking' }],
          },
        },
        asking: {
          entry: 'reportPassiveStart',
          invoke: {
            src: 'askForProfiles',
            input: fromContext,
            onDone: { target: 'over', actions: { type: 'keepProfile', params: outputOf } },
            onError: 'over',
          },
        },
        over: { type: 'final' },
      },
    },
    weighingAnswer: {
      always: [
        { guard: 'hasProfile', target: 'storingSignIn' },
        { guard: 'knowsProvider', target: 'cachingProvider' },
        { target: 'ready' },
      ],
    },
    storingSignIn: {
      invoke: { src: 'storeSignIn', input: fromContext, onDone: 'markingImported' },
    },
    cachingProvider: {
      invoke: { src: 'cacheKnownProvider', input: fromContext, onDone: 'markingImported' },
    },
    markingImported: {
      invoke: { src: 'markImported', input: fromContext, onDone: 'ready' },
    },
    ready: { type: 'final' },
    failed: { type: 'final' },
  },
})
