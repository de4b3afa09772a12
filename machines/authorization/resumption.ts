import { assign, setup } from 'xstate'
import { loadStore, step } from '../actors.ts'
import { portsOnly, required, tellParent, withOutput } from '../chart-parts.ts'
import type { Outcome, WithPorts } from '../chart-parts.ts'
import type { EntitlementError } from '../domain/errors.ts'
import { openLogins } from '../domain/logins.ts'
import type { Permit } from '../domain/ports.ts'
import { updateToken } from '../domain/token-changes.ts'
import { currentToken } from '../domain/validity.ts'
import { lazyActors } from '../first-use.ts'
import { buildAuthorization, type SignInEnded } from './authorization.ts'

/** The play that was resumed, if there was one. It has no permit when it failed. */
export interface ResumedPlay {
  resource?: string
  permit?: Permit
}

/** What the resumption machine starts with. */
export interface ResumptionInput extends WithPorts {
  /** It ends with the play's resource, and the caller asks for the token. */
  withoutToken?: boolean
}

/** What the resumption machine remembers. */
export interface ResumptionContext extends ResumptionInput, ResumedPlay {
  error?: EntitlementError
}

type Context = ResumptionContext

/** Takes the play out of the store in one write, so that of two tabs only one gets it. */
function claimPlay({ ports: { store } }: WithPorts): Promise<string | undefined> {
  let claimed: string | undefined
  const written = store.commit((records, device) => {
    const token = currentToken({ ...store.read(), records })
    claimed = token?.resource
    return token && claimed ? updateToken(token, { resource: undefined })(records, device) : records
  })
  return written.then(() => claimed)
}

/** `resumeAuthorization`: finishes the play that sent the viewer to log in, in the page that they came back to. */
export function buildResumption() {
  return setup({
    types: {} as { input: ResumptionInput; context: Context; events: SignInEnded; output: Outcome<ResumedPlay> },
    actors: lazyActors({ loadStore, claimPlay: step(claimPlay), authorization: buildAuthorization }),
    guards: {
      loginHasPlay: ({ context }) => openLogins(context.ports.store.read()).some(({ resource }) => resource),
      needsToken: ({ context }, resource: string | undefined) => !!resource && !context.withoutToken,
    },
    actions: {
      awaitLogin: tellParent(() => ({ type: 'login.awaited' })),
      keepResource: assign((_, resource: string | undefined) => ({ resource })),
      keepOutcome: assign((_, { value, error }: Outcome<Permit>) => ({ permit: value, error })),
    },
  }).createMachine({
    id: 'resumption',
    context: ({ input: { ports, withoutToken } }) => ({ ports, withoutToken }),
    output: ({ context: { resource, permit, error } }) => ({ value: { resource, permit }, error }),
    initial: 'rereading',
    states: {
      rereading: {
        invoke: {
          src: 'loadStore',
          input: portsOnly,
          onDone: [{ guard: 'loginHasPlay', target: 'awaitingLogin' }, { target: 'claiming' }],
        },
      },
      // Ends at once unless this client is running one.
      awaitingLogin: {
        entry: 'awaitLogin',
        on: { 'signIn.ended': 'claiming' },
      },
      claiming: {
        invoke: {
          src: 'claimPlay',
          input: portsOnly,
          onDone: [
            { guard: withOutput('needsToken'), target: 'authorizing', actions: withOutput('keepResource') },
            { target: 'done', actions: withOutput('keepResource') },
          ],
        },
      },
      authorizing: {
        invoke: {
          src: 'authorization',
          input: ({ context: { ports, resource } }) => ({ ports, resource: required(resource), maySignIn: false }),
          onDone: { target: 'done', actions: withOutput('keepOutcome') },
        },
      },
      done: { type: 'final' },
    },
  })
}
