import type { Sandbox } from '../../sandbox/index.ts'
import { Mismatch } from '../failure.ts'
import { effectOf, type Move } from '../model/position.ts'
import type { Screen, Step } from '../model/vocabulary.ts'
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

const HINTS: Partial<Record<Step, string>> = {
  cancel: 'Does Cancel call setSelectedProvider(null)?',
  logIn: 'Does the app pass the address on which a login ends to handleExternalURL?',
  finishLogout: 'Does the app pass the address on which a logout ends to handleExternalURL?',
  signOut: 'Does Sign out call logout()?',
  restart: 'Does the app give createAccessEnabler the storage of its options?',
  foreground: 'Does the app call setRequestor when it returns to the foreground?',
}

export function waitAfter({ from, step, to }: Move): Wait {
  // The code and the logout page have deadlines of their own, which a long wait would run into.
  const hasDeadline = to.value === 'code' || to.value === 'providerLogout'
  const staysOffline = !from.context.online && !to.context.online
  if (hasDeadline) return { isSlow: false, ms: 5000 }
  if (staysOffline || step === 'failLogin' || step === 'logoutTimesOut') return { isSlow: true, ms: 120_000 }
  return { isSlow: false, ms: from.value === 'code' ? 15_000 : 5000 }
}

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`

const counts = (noun: string, expected: number, seen: number): { expected: string; seen: string } => ({
  expected: count(expected, noun),
  seen: count(seen, noun),
})

function resumeHint({ from, step }: Move, plays: number): string {
  if (step !== 'logIn' && step !== 'restart') return ''
  if (!plays) return " If the app calls resumeAuthorization, add 'resumeAuthorization' to parts."
  return from.context.storedPlay === 'nothing' ? '' : ' Does the app call resumeAuthorization at each start?'
}

/** Checks what no screen shows: an app can look right while its client goes on, or while it replays a token. */
export function checkEvidence(move: Move, evidence: Evidence): void {
  const { newCodes, newMediaTokens, newLogoutUrls, polls, clientStatus, sandbox } = evidence
  const { from, to } = move
  if (to.value === 'closed') return
  const step = effectOf(move)
  const status = STATUS_ON[to.value]
  const isLogin = to.value === 'providerLogin' || to.value === 'code'
  const hasMoved = from.value !== to.value
  const hadOpenLogin = from.context.openLogin !== 'none'
  const plays = to.context.outcome === 'playing' ? 1 : 0
  // A login on the phone asks nothing of the app.
  const hint = step && !(step === 'logIn' && from.value === 'code') ? HINTS[step] : undefined
  const hinted = (problem: string): string => (hint ? `${problem} ${hint}` : problem)

  if (clientStatus !== undefined && clientStatus !== status) {
    throw new Mismatch('status', hinted(`The app's client is in the status ${clientStatus}, where ${status} was due.`))
  }
  // The session of an open login is taken over.
  if (isLogin && hasMoved && !newCodes && !hadOpenLogin) {
    throw new Mismatch('login', 'The app did not ask the service for a login.')
  }
  if (isLogin && !hasMoved && newCodes) {
    throw new Mismatch(
      'code',
      'The app asked for a new login while one was under way.',
      counts('new login', 0, newCodes),
    )
  }
  if (to.value === 'providerLogout' && hasMoved && !newLogoutUrls) {
    throw new Mismatch('logoutPage', hinted('The app did not tell the service of a logout.'))
  }
  const signIns = step === 'signOut' && from.context.online ? sandbox.profiles().length : 0
  if (signIns) {
    throw new Mismatch('logout', hinted('The service still holds the sign-in.'), counts('open sign-in', 0, signIns))
  }
  if (newMediaTokens !== plays) {
    const problem = `The service issued ${count(newMediaTokens, 'media token')} in this step, not ${plays}.`
    throw new Mismatch(
      'tokens',
      `${problem} Each play takes one fresh token.${resumeHint(move, plays)}`,
      counts('new media token', plays, newMediaTokens),
    )
  }
  // The question about an open login is the same request as a poll.
  const mayAsk = hadOpenLogin || step === 'restart' || step === 'foreground'
  if (polls && (step === 'cancel' || (!isLogin && !hasMoved && !mayAsk))) {
    throw new Mismatch('polls', hinted('The app is still polling.'), counts('poll', 0, polls))
  }
}
