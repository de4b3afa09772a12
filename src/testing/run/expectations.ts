import type { Sandbox } from '../../sandbox/index.ts'
import { Mismatch } from '../failure.ts'
import { effectOf, type Move } from '../model/position.ts'
import { ENDS_STREAM } from '../model/shape.ts'
import type { Screen, Step } from '../model/vocabulary.ts'
import type { Settings } from '../settings.ts'
import type { Wait } from './stage.ts'
import { streamLifetime } from './world.ts'

/** What the service, and the app's client, have been seen to do since a step began. */
export interface Evidence {
  /** The provider of each new login, where the app named one. */
  newLogins: (string | undefined)[]
  /** The provider that the viewer picked. */
  providerId: string
  /** Those that count as plays. */
  newMediaTokens: number
  /** The service still counts the stream that was playing as the step began. */
  keepsStream: boolean
  newLogoutUrls: number
  calls: readonly string[]
  polls: number | undefined
  clientStatus: string | undefined
  sandbox: Sandbox
}

export const STATUS_ON: Record<Screen, string> = {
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
  changeProvider: 'Does the app call setSelectedProvider(null), and then getAuthentication({ force: true })?',
  otherTabLogsIn: 'Does the app give its client the storage of its options?',
  otherTabLogsOut: 'Does the app give its client the storage of its options?',
}

/** No app has cause to make these more than twice in a step. */
const SINGLE_CALLS = ['setSelectedProvider', 'logout']
const MAX_REPEATS = 2

const RESUMES_UNASKED =
  " If the app calls resumeAuthorization, add 'resumeAuthorization' to parts. If it has a playback, add 'playback'."
const PLAYS_AT_START = "If the app plays what its address names, add 'watchPage' to parts."

export function waitAfter(settings: Settings, move: Move): Wait {
  const { from, to } = move
  const step = effectOf(move)
  const { trouble } = from.context
  if (trouble === 'slow' || trouble === 'throttling' || step === 'leavePlay') return { isSlow: true, ms: 40_000 }
  if (step === 'streamTakenOver') return { isSlow: false, ms: streamLifetime(settings) }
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

function resumeHint({ from, step, to }: Move, plays: number): string {
  const isAdmitted = from.value !== 'signedIn' && to.value === 'signedIn'
  if (!isAdmitted && step !== 'restart') return ''
  if (!plays) return RESUMES_UNASKED
  return from.context.storedPlay === 'nothing' ? '' : ' Does the app call resumeAuthorization at each start?'
}

/** Checks what no screen shows: an app can look right while its client goes on, or while it replays a token. */
export function checkEvidence(move: Move, evidence: Evidence): void {
  const { newLogins, providerId, newMediaTokens, keepsStream, newLogoutUrls, polls, clientStatus, sandbox } = evidence
  const { from, to } = move
  if (to.value === 'closed') return
  const step = effectOf(move)
  const status = STATUS_ON[to.value]
  const isLogin = to.value === 'providerLogin' || to.value === 'code'
  const hasMoved = from.value !== to.value
  const hadOpenLogin = from.context.openLogin !== 'none'
  const plays = to.context.outcome === 'playing' ? 1 : 0
  // A login on the phone asks nothing of the app.
  const stepHint = step && !(step === 'logIn' && from.value === 'code') ? HINTS[step] : undefined
  const beginsLogin = clientStatus === 'choosingProvider' || clientStatus === 'navigating'
  const isStart = step === 'restart' || step === 'failLogin' || step === 'finishLogout'
  const hint = isStart && beginsLogin ? PLAYS_AT_START : stepHint
  const newCodes = newLogins.length
  const hinted = (problem: string): string => (hint ? `${problem} ${hint}` : problem)

  if (clientStatus !== undefined && clientStatus !== status) {
    throw new Mismatch('status', hinted(`The app's client is in the status ${clientStatus}, where ${status} was due.`))
  }
  for (const method of SINGLE_CALLS) {
    const times = evidence.calls.filter((type) => type === `call.${method}`).length
    const problem = `The app called ${method} ${times} times in one step. Does it add a listener at each draw?`
    if (times > MAX_REPEATS) throw new Mismatch('calls', problem, counts('call', 1, times))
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
  const stranger = isLogin ? newLogins.find((id) => id && id !== providerId) : undefined
  if (stranger) {
    throw new Mismatch('provider', 'The app asked for a login with another provider than the viewer picked.', {
      expected: `a login with ${providerId}`,
      seen: `a login with ${stranger}`,
    })
  }
  if (keepsStream && step && ENDS_STREAM.includes(step) && from.context.online) {
    throw new Mismatch('stream', 'The service still counts the stream. Does the app call stop() on its playback?', {
      expected: "the stream's session is ended",
      seen: 'a session that keeps another device from playing',
    })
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
