import { assign, setup } from 'xstate'
import { required, withEvent } from '../chart-parts.ts'
import { firstAnswered, isCancel, isFailure, NO_PROVIDER, type PageCall, type PageStatus } from './statuses.ts'

/** A status as the page is to hear it. */
export interface Telling extends PageStatus {
  /** A sign-in that was stored, and is no login's outcome. */
  wasCached: boolean
  /** The page hears, for the second time in a row, that there is no provider. */
  isDeadEnd: boolean
}

/** What the page-status machine needs of the page. */
export interface PageStatusInput {
  ports: {
    tell(telling: Telling): void
    /** Asks for the plays that the last page load left waiting, unless this one has. */
    resumePlays(): void
  }
  /** Whether the page also hears of an expiry, and of another tab's login or logout. Adobe's SDKs told it neither. */
  tellsUnasked: boolean
}

/** What the page-status machine remembers. */
export interface PageStatusContext extends PageStatusInput {
  unanswered: readonly PageCall[]
  /** The outcome of the launch, until the page has heard a status. */
  withheld?: PageStatus
  lastCodeSincePicker: string
}

type Given = { type: 'status.given'; status: PageStatus }
type CallEvent = { type: 'call.made' | 'call.ended'; call: PageCall }
type Step = { type: 'launch.began' | 'launch.ended' | 'lastLogout.finished' | 'login.stepped' | 'picker.shown' }

function toTelling(context: PageStatusContext, status: PageStatus, isOfLogin: boolean): Telling {
  const ofLaunch = context.withheld?.value === status.value ? context.withheld : undefined
  const { errorCode } = ofLaunch && !isFailure(status) ? ofLaunch : status
  return {
    ...status,
    errorCode,
    wasCached: status.value === 1 && !isOfLogin && !ofLaunch,
    isDeadEnd: errorCode === NO_PROVIDER && errorCode === context.lastCodeSincePicker,
  }
}

const afterTelling = (context: PageStatusContext, status: PageStatus): Partial<PageStatusContext> => ({
  withheld: undefined,
  lastCodeSincePicker: toTelling(context, status, false).errorCode,
})

const without = ({ unanswered }: PageStatusContext, call: PageCall | undefined): Partial<PageStatusContext> => ({
  unanswered: unanswered.filter((other) => other !== call),
})

/** Decides which of the client's statuses reach the page's `setAuthenticationStatus`, and when. */
export function buildPageStatus() {
  return setup({
    types: {} as { input: PageStatusInput; context: PageStatusContext; events: Given | CallEvent | Step },
    guards: {
      answersCall: ({ context }, { status }: Given) => !!firstAnswered(context.unanswered, status),
      isToldUnasked: ({ context }, { status }: Given) => context.tellsUnasked || isCancel(status),
      isSuccess: (_, { status }: Given) => status.value === 1 && !status.isDuringLogin,
      isCancel: (_, { status }: Given) => isCancel(status),
      isFailure: (_, { status }: Given) => isFailure(status) || !status.isDuringLogin,
      owesOutcome: ({ context }) => context.tellsUnasked && !!context.withheld,
    },
    actions: {
      addCall: assign(({ context }, { call }: CallEvent) => ({ unanswered: [...context.unanswered, call] })),
      removeCall: assign(({ context }, { call }: CallEvent) => without(context, call)),
      removeAnswered: assign(({ context }, { status }: Given) =>
        without(context, firstAnswered(context.unanswered, status)),
      ),
      withhold: assign((_, { status }: Given) => ({ withheld: status })),
      forgetWithheld: assign({ withheld: undefined }),
      forgetLastCode: assign({ lastCodeSincePicker: '' }),
      tell: ({ context }, { status }: Given) => context.ports.tell(toTelling(context, status, false)),
      tellEndOfLogin: ({ context }, { status }: Given) => context.ports.tell(toTelling(context, status, true)),
      noteTold: assign(({ context }, { status }: Given) => afterTelling(context, status)),
      tellWithheld: ({ context }) => context.ports.tell(toTelling(context, required(context.withheld), false)),
      noteWithheldTold: assign(({ context }) => afterTelling(context, required(context.withheld))),
      resumePlays: ({ context }) => context.ports.resumePlays(),
    },
    // By then the calls that the page has queued, and those that its callbacks make, have been made.
    delays: { nextTask: 0 },
  }).createMachine({
    id: 'page-status',
    context: ({ input }) => ({ ...input, unanswered: [], lastCodeSincePicker: '' }),
    on: {
      'call.made': { actions: withEvent('addCall') },
      'call.ended': { actions: withEvent('removeCall') },
      'picker.shown': { actions: 'forgetLastCode' },
    },
    initial: 'running',
    states: {
      // The outcome is kept for the page's own `checkAuthentication`. Hearing it twice, a page starts its player twice.
      launching: {
        on: {
          'status.given': { actions: withEvent('withhold') },
          'lastLogout.finished': { actions: 'forgetWithheld' },
          'launch.ended': 'running',
        },
      },
      running: {
        after: {
          nextTask: [
            { guard: 'owesOutcome', actions: ['tellWithheld', 'noteWithheldTold', 'resumePlays'] },
            { actions: 'resumePlays' },
          ],
        },
        on: {
          'launch.began': 'launching',
          'login.stepped': '.loggingIn',
          'status.given': [
            {
              guard: withEvent('answersCall'),
              actions: [withEvent('tell'), withEvent('noteTold'), withEvent('removeAnswered')],
            },
            { guard: withEvent('isToldUnasked'), actions: [withEvent('tell'), withEvent('noteTold')] },
          ],
        },
        initial: 'noLogin',
        states: {
          noLogin: {},
          loggingIn: {
            on: {
              'status.given': [
                {
                  guard: withEvent('isSuccess'),
                  target: 'noLogin',
                  actions: [withEvent('tellEndOfLogin'), withEvent('noteTold')],
                },
                {
                  guard: withEvent('isCancel'),
                  target: 'noLogin',
                  actions: [withEvent('tellEndOfLogin'), withEvent('noteTold')],
                },
                {
                  guard: withEvent('isFailure'),
                  target: 'loginFailed',
                  actions: [withEvent('tellEndOfLogin'), withEvent('noteTold')],
                },
              ],
            },
          },
          // The login is still open at the service, and may yet succeed.
          loginFailed: {
            on: {
              'status.given': {
                guard: withEvent('isSuccess'),
                target: 'noLogin',
                actions: [withEvent('tellEndOfLogin'), withEvent('noteTold')],
              },
            },
          },
        },
      },
    },
  })
}
