import { assign, setup } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, portsOnly, required, withOutput } from '../chart-parts.ts'
import type { WithPorts } from '../chart-parts.ts'
import { buildLoginCheck, type LoginCheckResult } from '../checks/login-check.ts'
import { buildOwedLogouts } from '../checks/owed-logouts.ts'
import { buildProfileRefresh } from '../checks/profile-refresh.ts'
import { finishOpenLogin } from '../domain/changes.ts'
import type { IssuedProfile } from '../domain/records.ts'
import { needsRereading } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'

/** What the catch-up machine starts with. */
export interface CatchUpInput extends WithPorts {
  sendsLogouts: boolean
  checksLogins: boolean
}

/** What the catch-up machine remembers. */
export interface CatchUpContext extends CatchUpInput {
  profile?: IssuedProfile
}

type Context = CatchUpContext

/** Storage is a copy. This brings it and the service back in step, with no UI, at a launch or a return to the app. */
export function buildCatchUp() {
  return setup({
    types: {} as { input: CatchUpInput; context: Context },
    actors: lazyActors({
      owedLogouts: buildOwedLogouts,
      loginCheck: buildLoginCheck,
      profileRefresh: buildProfileRefresh,
      storeSignIn: step(({ ports: { store }, profile }: Context) =>
        store.commit(finishOpenLogin(store.read(), required(profile))),
      ),
    }),
    guards: {
      hasOpenLogin: ({ context }) => context.checksLogins,
      owesLogout: ({ context }) => context.sendsLogouts,
      wasFinished: (_, result: LoginCheckResult) => !!result.profile,
      isExpiryInDoubt: ({ context }) => needsRereading(context.ports.store.read()),
    },
    actions: { keepProfile: assign((_, { profile }: LoginCheckResult) => ({ profile })) },
  }).createMachine({
    id: 'catch-up',
    context: ({ input }) => input,
    initial: 'starting',
    states: {
      starting: { always: [{ guard: 'hasOpenLogin', target: 'checkingLogins' }, { target: 'weighingRest' }] },
      // The viewer may have finished one.
      checkingLogins: {
        invoke: {
          src: 'loginCheck',
          input: portsOnly,
          onDone: [
            { guard: withOutput('wasFinished'), target: 'savingProfile', actions: withOutput('keepProfile') },
            { target: 'weighingRest' },
          ],
        },
      },
      savingProfile: { invoke: { src: 'storeSignIn', input: fromContext, onDone: 'done' } },
      weighingRest: {
        always: [
          { guard: 'isExpiryInDoubt', target: 'rereadingProfile' },
          { guard: 'owesLogout', target: 'sendingOwedLogouts' },
          { target: 'done' },
        ],
      },
      rereadingProfile: { invoke: { src: 'profileRefresh', input: portsOnly, onDone: 'done' } },
      sendingOwedLogouts: { invoke: { src: 'owedLogouts', input: portsOnly, onDone: 'done' } },
      done: { type: 'final' },
    },
  })
}
