import { assign, setup } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, portsOnly, required, withOutput, type WithPorts } from '../chart-parts.ts'
import { buildOwedLogouts } from '../checks/owed-logouts.ts'
import { toEntitlementError, type EntitlementError } from '../domain/errors.ts'
import type { PartnerChallenge, PartnerStatus, Sealed, Session } from '../domain/ports.ts'
import type { IssuedProfile } from '../domain/records.ts'
import { bestProfile, owedLogouts } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'

/** How far Apple's single sign-on got. The ordinary login goes on from there. */
export interface PartnerResult {
  profile?: IssuedProfile
  session?: Session
  providerId?: string
}

/** What the partner-sso machine remembers. */
export interface PartnerSsoContext extends WithPorts, PartnerResult {
  status?: PartnerStatus
  challenge?: () => PartnerChallenge
  answer?: Sealed
}

/** Why Apple's status allows no single sign-on, as AccessEnabler's id and a message. */
function explain(status: PartnerStatus, providerId?: string): [id: string, message: string] {
  if (status.access === 'notDetermined') return ['VSA404', 'The viewer has not said whether the app may ask Apple.']
  if (status.access !== 'granted') return ['VSA403', 'The app may not ask Apple about the subscription.']
  return !providerId && (status.providerId ?? status.unsupportedProviderId)
    ? ['N004', "The provider that the viewer has at Apple is not in this requestor's list."]
    : ['N003', 'The viewer is not signed in with a provider at Apple.']
}

const fallBack = (id: 'VSA503' | 'AAPL') =>
  ({
    target: 'fellBack',
    actions: {
      type: 'reportFailure',
      params: ({ event }: { event: { error: unknown } }) => ({ id, error: toEntitlementError(event.error) }),
    },
  }) as const

/** Apple's single sign-on. It never fails: whatever goes wrong, the viewer can still log in the ordinary way. */
export function buildPartnerSso() {
  return setup({
    types: {} as { input: WithPorts; context: PartnerSsoContext; output: PartnerResult },
    actors: lazyActors({
      owedLogouts: buildOwedLogouts,
      askViewer: step(({ ports }: PartnerSsoContext) =>
        required(ports.partner).askViewer(ports.store.read().providers),
      ),
      createSession: step(({ ports, status }: PartnerSsoContext, signal) =>
        required(ports.partner).createSession(required(status), signal),
      ),
      answerChallenge: step(({ ports, challenge }: PartnerSsoContext, signal) =>
        required(ports.partner).answerChallenge(required(challenge)(), signal),
      ),
      createProfile: step(({ ports, status, answer }: PartnerSsoContext, signal) =>
        required(ports.partner).createProfile(required(status), required(answer), signal),
      ),
    }),
    guards: {
      owesLogout: ({ context }) => owedLogouts(context.ports.store.read()).length > 0,
      isSignedInAtPartner: ({ context: { ports, status, providerId } }) =>
        status?.access === 'granted' &&
        !!status.providerId &&
        !!providerId &&
        ports.clock.now() < (status.expiresAt ?? Infinity),
      isChallenged: ({ context }) => !!context.challenge,
    },
    actions: {
      keepStatus: assign(({ context }, status: PartnerStatus) => {
        const picked = status.access === 'granted' && (status.providerId ?? status.unsupportedProviderId)
        const provider = context.ports.store.read().providers.find(({ partnerId }) => picked && partnerId === picked)
        return { status, providerId: provider?.id }
      }),
      keepSession: assign((_, session: Session | Pick<PartnerSsoContext, 'challenge'>) =>
        'needsLogin' in session ? { session } : session,
      ),
      reportStatus: ({ context }) => {
        const [id, message] = explain(required(context.status), context.providerId)
        context.ports.notify({ type: 'partner.fellBack', id, message })
      },
      reportFailure: ({ context }, { id, error }: { id: string; error: EntitlementError }) =>
        context.ports.notify({ type: 'partner.fellBack', id, message: error.message, error }),
      keepAnswer: assign((_, answer: Sealed) => ({ answer })),
      keepProfile: assign(({ context }, profiles: IssuedProfile[]) => ({
        profile: bestProfile(profiles, context.ports.clock.now()),
      })),
    },
  }).createMachine({
    id: 'partner-sso',
    context: ({ input: { ports } }) => ({ ports }),
    output: ({ context: { profile, session, providerId } }) => ({ profile, session, providerId }),
    initial: 'sendingOwedLogouts',
    states: {
      // A logout that reached the service later would end the sign-in that is made here.
      sendingOwedLogouts: {
        invoke: {
          src: 'owedLogouts',
          input: portsOnly,
          onDone: [{ guard: 'owesLogout', target: 'fellBack' }, { target: 'askingViewer' }],
        },
      },
      askingViewer: {
        invoke: {
          src: 'askViewer',
          input: fromContext,
          onDone: { target: 'weighingStatus', actions: withOutput('keepStatus') },
          onError: fallBack('VSA503'),
        },
      },
      weighingStatus: {
        always: [
          { guard: 'isSignedInAtPartner', target: 'creatingSession' },
          { target: 'fellBack', actions: 'reportStatus' },
        ],
      },
      creatingSession: {
        invoke: {
          src: 'createSession',
          input: fromContext,
          onDone: { target: 'weighingSession', actions: withOutput('keepSession') },
          onError: fallBack('AAPL'),
        },
      },
      weighingSession: {
        always: [{ guard: 'isChallenged', target: 'answeringChallenge' }, { target: 'fellBack' }],
      },
      answeringChallenge: {
        invoke: {
          src: 'answerChallenge',
          input: fromContext,
          onDone: { target: 'creatingProfile', actions: withOutput('keepAnswer') },
          onError: fallBack('VSA503'),
        },
      },
      creatingProfile: {
        invoke: {
          src: 'createProfile',
          input: fromContext,
          onDone: { target: 'exchanged', actions: withOutput('keepProfile') },
          onError: fallBack('AAPL'),
        },
      },
      exchanged: { type: 'final' },
      fellBack: { type: 'final' },
    },
  })
}
