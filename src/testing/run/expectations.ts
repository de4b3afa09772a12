import type { Sandbox } from '../../sandbox/index.ts'
import { Mismatch } from '../failure.ts'
import type { Move } from '../model/position.ts'
import type { Screen } from '../model/vocabulary.ts'
import type { Wait } from './stage.ts'

/** What the service, and the app's client, have been seen to do since a step began. */
export interface Evidence {
  newCodes: number
  newMediaTokens: number
  newLogoutUrls: number
  polls: number | undefined
  clientStatus: string | undefined
  sandbox: Sandbox
}

const STATUS_ON: Record<Screen, string> = {
  unavailable: 'failed',
  signedOut: 'signedOut',
  picker: 'choosingProvider',
  providerLogin: 'navigating',
  code: 'awaitingSecondScreen',
  signedIn: 'signedIn',
  providerLogout: 'signingOut',
}

const HINTS: Partial<Record<Move['step'], string>> = {
  cancel: ' Does Cancel call setSelectedProvider(null)?',
  logIn: ' Does the app pass the address on which a login ends to handleExternalURL?',
  finishLogout: ' Does the app pass the address on which a logout ends to handleExternalURL?',
  signOut: ' Does Sign out call logout()?',
}

export function waitAfter({ from, step, to }: Move): Wait {
  // The code and the logout page have deadlines of their own, which a long wait would run into.
  const hasDeadline = to.value === 'code' || to.value === 'providerLogout'
  const staysOffline = !from.context.online && !to.context.online
  const isSlow = !hasDeadline && (staysOffline || step === 'failLogin' || step === 'logoutTimesOut')
  return { isSlow, ms: isSlow ? 120_000 : from.value === 'code' && !hasDeadline ? 15_000 : 5000 }
}

/** Checks what no screen shows: an app can look right while its client goes on, or while it replays a token. */
export function checkEvidence({ from, step, to }: Move, evidence: Evidence): void {
  const { newCodes, newMediaTokens, newLogoutUrls, polls, clientStatus, sandbox } = evidence
  const screen = to.value as Screen
  const isLogin = screen === 'providerLogin' || screen === 'code'
  const isNew = from.value !== screen
  const tokensDue = to.context.outcome === 'playing' ? 1 : 0
  const hint = step === 'logIn' && from.value === 'code' ? '' : (HINTS[step] ?? '')

  const problems = {
    status:
      clientStatus !== undefined &&
      clientStatus !== STATUS_ON[screen] &&
      `The app's client is in the status ${clientStatus}, where ${STATUS_ON[screen]} was due.${hint}`,
    login: isLogin && isNew && !newCodes && 'The app did not ask the service for a login.',
    code: isLogin && !isNew && newCodes > 0 && 'The app asked for a new login while one was under way.',
    logoutPage: screen === 'providerLogout' && !newLogoutUrls && `The app did not tell the service of a logout.${hint}`,
    logout:
      step === 'signOut' &&
      from.context.online &&
      sandbox.profiles().length > 0 &&
      `The service still holds the sign-in.${hint}`,
    tokens:
      newMediaTokens !== tokensDue &&
      `The service issued ${newMediaTokens} media tokens in this step, not ${tokensDue}. Each play takes one fresh token.`,
    polls: (step === 'cancel' || (!isLogin && from.value === screen)) && !!polls && `The app is still polling.${hint}`,
  }
  for (const [culprit, problem] of Object.entries(problems)) if (problem) throw new Mismatch(culprit, problem)
}
