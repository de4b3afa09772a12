import { assign, setup } from 'xstate'
import { withOutput, type WithPorts } from '../chart-parts.ts'
import { buildLoginCheck, type LoginCheckInput, type LoginCheckResult } from '../checks/login-check.ts'
import type { Pause } from '../domain/bookmark.ts'
import { RETURN_CHECK_INTERVAL_MS } from '../domain/durations.ts'
import { codeExpired, endsPolling, loginIncomplete } from '../domain/errors.ts'
import { MAX_RETURN_CHECKS } from '../domain/limits.ts'
import { hasLiveCode, openLogins } from '../domain/logins.ts'
import type { PendingLogin } from '../domain/records.ts'
import { lazyActors } from '../first-use.ts'

/** What the confirmation machine starts with. */
export interface ConfirmationInput extends WithPorts {
  login: PendingLogin
  /** How often the service has been asked already, and what is left of the wait since. */
  checks?: number
  pause?: Pause
}

/** What the confirmation machine remembers. */
export interface ConfirmationContext extends ConfirmationInput, LoginCheckResult {
  checks: number
  checkAt: number
}

type Context = ConfirmationContext

/** A URL does not say which of several open logins has ended, so from the second check on it asks about them all. */
const question = ({ context: { ports, login, checks } }: { context: Context }): LoginCheckInput =>
  checks > 1 && openLogins(ports.store.read()).length > 1 ? { ports } : { ports, login }

/**
 * The return from the provider's page proves nothing: only the service knows whether the login worked. The output has
 * neither a profile nor an error when the viewer wants that page again.
 */
export function buildConfirmation() {
  return setup({
    types: {} as {
      input: ConfirmationInput
      context: Context
      events: { type: 'authentication.requested' }
      output: LoginCheckResult
    },
    actors: lazyActors({ loginCheck: buildLoginCheck }),
    guards: {
      hasChecked: ({ context }) => context.checks > 0,
      hasProfile: ({ context }) => !!context.profile,
      isCodeOver: ({ context }) => !hasLiveCode(context.login, context.ports.clock.now()),
      isRefused: ({ context: { error } }) => !!error && (endsPolling(error) || error.code === 'unknown_provider'),
      hasChecksLeft: ({ context }) => context.checks < MAX_RETURN_CHECKS,
      foundNoProfile: ({ context }) => context.error?.code === 'authentication_incomplete',
    },
    actions: {
      countCheck: assign({ checks: ({ context }) => context.checks + 1 }),
      keepAnswer: assign(({ context }, { profile, error }: LoginCheckResult) => ({
        profile,
        error: profile ? undefined : (error ?? loginIncomplete()),
        checkAt: context.ports.clock.now() + RETURN_CHECK_INTERVAL_MS,
      })),
      noteExpiry: assign({ error: codeExpired }),
      clearError: assign({ error: undefined }),
    },
    delays: {
      checkInterval: ({ context }) => Math.min(context.checkAt - context.ports.clock.now(), RETURN_CHECK_INTERVAL_MS),
    },
  }).createMachine({
    id: 'confirmation',
    context: ({ input: { ports, login, checks = 0, pause } }) => ({
      ports,
      login,
      checks,
      checkAt: pause?.endsAt ?? 0,
      error: pause?.error,
    }),
    output: ({ context: { profile, error } }) => ({ profile, error }),
    // Back on the provider's page may load the app afresh, at the redirect URL and with no profile to find.
    on: { 'authentication.requested': { guard: 'foundNoProfile', target: '.wantedAgain', actions: 'clearError' } },
    initial: 'starting',
    states: {
      starting: { always: [{ guard: 'hasChecked', target: 'waiting' }, { target: 'asking' }] },
      asking: {
        entry: 'countCheck',
        invoke: {
          src: 'loginCheck',
          input: question,
          onDone: { target: 'weighing', actions: withOutput('keepAnswer') },
        },
      },
      weighing: {
        always: [
          { guard: 'hasProfile', target: 'confirmed' },
          { guard: 'isCodeOver', target: 'failed', actions: 'noteExpiry' },
          { guard: 'isRefused', target: 'failed' },
          { guard: 'hasChecksLeft', target: 'waiting' },
          { target: 'failed' },
        ],
      },
      waiting: { after: { checkInterval: 'asking' } },
      confirmed: { type: 'final' },
      wantedAgain: { type: 'final' },
      failed: { type: 'final' },
    },
  })
}
