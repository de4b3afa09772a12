import { assign, setup } from 'xstate'
import { fetchProfiles, step } from '../actors.ts'
import { fromContext, portsOnly, required, withOutput, type WithPorts } from '../chart-parts.ts'
import { signIn, suggestProvider } from '../domain/changes.ts'
import { importable, importMark, knownProviderId, passiveProfile } from '../domain/passive.ts'
import type { LegacySignIn } from '../domain/platform.ts'
import { put, type IssuedProfile } from '../domain/records.ts'
import { owedLogouts } from '../domain/validity.ts'

/** What the passive-sign-in machine starts with. */
export interface PassiveSignInInput extends WithPorts {
  legacySignIns: readonly LegacySignIn[]
  /** When to stop waiting for the service. */
  deadline: number
}

/** What the passive-sign-in machine remembers. */
export interface PassiveSignInContext extends PassiveSignInInput {
  profile?: IssuedProfile
}

type Context = PassiveSignInContext

const knownProvider = ({ ports, legacySignIns }: Context): string | undefined =>
  knownProviderId(ports.store.read(), legacySignIns)

/** Asks whether the service knows the viewer from another app. If not, it may still save them the picker. */
export function buildPassiveSignIn() {
  return setup({
    types: {} as { input: PassiveSignInInput; context: Context },
    actors: {
      fetchProfiles,
      storeSignIn: step(({ ports: { store }, profile }: Context) =>
        store.commit(signIn(store.read(), required(profile))),
      ),
      cacheProvider: step((context: Context) =>
        context.ports.store.update(suggestProvider(context.ports.requestorId, required(knownProvider(context)))),
      ),
      markImported: step(({ ports: { store, requestorId }, legacySignIns }: Context) => {
        const marks = importable(store.read(), legacySignIns).map((legacy) => importMark(legacy, requestorId))
        return store.update((records) => put(records, ...marks))
      }),
    },
    guards: {
      owesLogout: ({ context }) => owedLogouts(context.ports.store.read()).length > 0,
      hasProfile: ({ context }) => !!context.profile,
      knowsProvider: ({ context }) => !!knownProvider(context),
    },
    actions: {
      reportStart: ({ context }) => context.ports.notify({ type: 'advisory', id: 'N001' }),
      keepProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
        profile: passiveProfile(context.ports.store.read(), profiles),
      })),
    },
    delays: { timeLeft: ({ context }) => context.deadline - context.ports.clock.now() },
  }).createMachine({
    id: 'passive-sign-in',
    context: ({ input }) => input,
    initial: 'starting',
    states: {
      starting: { always: [{ guard: 'owesLogout', target: 'weighingAnswer' }, { target: 'asking' }] },
      asking: {
        entry: 'reportStart',
        after: { timeLeft: 'weighingAnswer' },
        invoke: {
          src: 'fetchProfiles',
          input: portsOnly,
          onDone: { target: 'weighingAnswer', actions: withOutput('keepProfile') },
          onError: 'weighingAnswer',
        },
      },
      weighingAnswer: {
        always: [
          { guard: 'hasProfile', target: 'savingProfile' },
          { guard: 'knowsProvider', target: 'cachingProvider' },
          { target: 'done' },
        ],
      },
      savingProfile: { invoke: { src: 'storeSignIn', input: fromContext, onDone: 'markingImported' } },
      cachingProvider: { invoke: { src: 'cacheProvider', input: fromContext, onDone: 'markingImported' } },
      markingImported: { invoke: { src: 'markImported', input: fromContext, onDone: 'done' } },
      done: { type: 'final' },
    },
  })
}
