import { errorCodeOf } from '../trace/likeness.ts'
import { shorten } from '../trace/scrub.ts'
import { fieldOf, type TraceStep } from '../trace/trace.ts'

/** A part of the sentence at the top. */
export interface Reason {
  text: string
  isTrouble: boolean
}

interface Cause {
  /** The statuses of the public snapshot that it can explain. */
  statuses: string[]
  state: string
  /** With no result, the step has put an end to what an earlier one explained. */
  explain(step: TraceStep): Reason | undefined
}

const calm = (text: string): Reason => ({ text, isTrouble: false })
const trouble = (text: string): Reason => ({ text, isTrouble: true })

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
    explain: () => trouble("the provider has left the requestor's list"),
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

/** Explains a status by the latest of `steps` that has a bearing on it. */
export function causeOf(status: string, steps: readonly TraceStep[]): Reason | undefined {
  const causes = CAUSES.filter(({ statuses }) => statuses.includes(status))
  for (const step of [...steps].reverse()) {
    const cause = causes.find(({ state }) => step.states.includes(state))
    if (cause) return cause.explain(step)
  }
  return undefined
}
