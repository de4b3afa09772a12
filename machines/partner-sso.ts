import { assign, setup } from 'xstate'
import { fromContext, outputOf, step, type WithPorts } from './actors.ts'
import type { PartnerChallenge, PartnerStatus, Sealed, Session } from './domain/ports.ts'
import type { IssuedProfile } from './domain/records.ts'
import { bestProfile } from './domain/validity.ts'

/** How far Apple's single sign-on got. The ordinary login goes on from there. */
export interface PartnerResult {
  profile?: IssuedProfile
  session?: Session
  providerId?: string
}

interface Context extends WithPorts, PartnerResult {
  status?: PartnerStatus
  challenge?: () => PartnerChallenge
  answer?: Sealed
}

/** Apple's single sign-on. It never fails: whatever goes wrong, the viewer can still log in the ordinary way. */
export const partnerSsoMachine = setup({
  types: {} as { input: WithPorts; context: Context; output: PartnerResult },
  actors: {
    askViewer: step(({ ports }: Context) => ports.partner!.askViewer(ports.store.read().providers)),
    createSession: step(({ ports, status }: Context, signal) => ports.partner!.createSession(status!, signal)),
    answerChallenge: step(({ ports, challenge }: Context) => ports.partner!.answerChallenge(challenge!())),
    createProfile: step(({ ports, status, answer }: Context, signal) =>
      ports.partner!.createProfile(status!, answer!, signal),
    ),
  },
  guards: {
    isSignedInAtPartner: ({ context: { ports, status, providerId } }) =>
      status!.access === 'granted' &&
      !!status!.providerId &&
      !!providerId &&
      ports.clock.now() < (status!.expiresAt ?? Infinity),
    isChallenged: ({ context }) => !!context.challenge,
  },
  actions: {
    keepStatus: assign(({ context }, status: PartnerStatus) => {
      const picked = status.access === 'granted' && (status.providerId ?? status.unsupportedProviderId)
      const provider = context.ports.store.read().providers.find(({ partnerId }) => picked && partnerId === picked)
      return { status, providerId: provider?.id }
    }),
    keepSession: assign((_, session: Session | Pick<Context, 'challenge'>) =>
      'needsLogin' in session ? { session } : session,
    ),
    keepAnswer: assign((_, answer: Sealed) => ({ answer })),
    keepProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
      profile: bestProfile(profiles, context.ports.clock.now()),
    })),
  },
}).createMachine({
  id: 'partner-sso',
  context: ({ input: { ports } }) => ({ ports }),
  output: ({ context: { profile, session, providerId } }) => ({ profile, session, providerId }),
  initial: 'askingViewer',
  states: {
    askingViewer: {
      invoke: {
        src: 'askViewer',
        input: fromContext,
        onDone: { target: 'weighingStatus', actions: { type: 'keepStatus', params: outputOf } },
        onError: 'fellBack',
      },
    },
    weighingStatus: {
      always: [{ guard: 'isSignedInAtPartner', target: 'creatingSession' }, { target: 'fellBack' }],
    },
    creatingSession: {
      invoke: {
        src: 'createSession',
        input: fromContext,
        onDone: { target: 'weighingSession', actions: { type: 'keepSession', params: outputOf } },
        onError: 'fellBack',
      },
    },
    weighingSession: {
      always: [{ guard: 'isChallenged', target: 'answeringChallenge' }, { target: 'fellBack' }],
    },
    answeringChallenge: {
      invoke: {
        src: 'answerChallenge',
        input: fromContext,
        onDone: { target: 'creatingProfile', actions: { type: 'keepAnswer', params: outputOf } },
        onError: 'fellBack',
      },
    },
    creatingProfile: {
      invoke: {
        src: 'createProfile',
        input: fromContext,
        onDone: { target: 'exchanged', actions: { type: 'keepProfile', params: outputOf } },
        onError: 'fellBack',
      },
    },
    exchanged: { type: 'final' },
    fellBack: { type: 'final' },
  },
})
