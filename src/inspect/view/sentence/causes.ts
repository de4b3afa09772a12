import { errorCodeOf } from '../../trace/likeness.ts'
import { shorten } from '../../trace/scrub.ts'
import { fieldOf, type TraceItem, type TraceStep } from '../../trace/trace.ts'
import { PROVIDER_GONE } from './ending.ts'
import { calm, trouble, type Reason } from './reason.ts'

interface Cause {
  /** The statuses of the public snapshot that it can explain. */
  statuses: string[]
  state: string
  /** With no result, the step has put an end to what an earlier one explained. */
  explain(step: TraceStep): Reason | undefined
}

/** What the client did of its own accord, which neither the snapshot nor the last request tells. */
const CAUSES: Cause[] = [
  {
    statuses: ['signedIn'],
    state: 'catch-up.savingProfile',
    explain: () => calm('the client asked about an open login, and found it finished'),
  },
  {
    statuses: ['signedIn'],
    state: 'passive-sign-in.savingProfile',
    explain: () => calm('the service gave a profile with no login'),
  },
  {
    statuses: ['signedOut'],
    state: 'confirmation.failed',
    explain: ({ context }) =>
      fieldOf(context, 'error', 'code') === 'authentication_incomplete'
        ? trouble('the viewer came back with no profile (authentication_incomplete), and the login was left open')
        : undefined,
  },
  {
    statuses: ['signedOut', 'choosingProvider'],
    state: 'provider-check.gone',
    explain: () => trouble(PROVIDER_GONE),
  },
  {
    statuses: ['signedOut'],
    state: 'owed-logouts.done',
    explain(step) {
      const code = errorCodeOf(step)
      return code ? trouble(`the service has not confirmed the logout (${shorten(code)})`) : undefined
    },
  },
]

/** Explains a status by the latest step that has a bearing on it. */
export function causeOf(status: string, items: readonly TraceItem[]): Reason | undefined {
  const causes = CAUSES.filter(({ statuses }) => statuses.includes(status))
  for (const step of items.filter((item) => item.kind === 'step').reverse()) {
    const cause = causes.find(({ state }) => step.states.includes(state))
    if (cause) return cause.explain(step)
  }
  return undefined
}
