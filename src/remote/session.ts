import { abortedBy, loginCancelled, type EntitlementError } from '../../machines/domain/errors.ts'
import type { Profile, Snapshot } from '../../machines/domain/types.ts'
import type { Answer } from '../gateway/protocol/answer.ts'
import { toError, type Link } from './link.ts'
import type { Timers } from './timers.ts'
import { isSame, isSettled, legacyCodesOf, profileOf, type View } from './view.ts'

const ASK_AGAIN_AFTER_OUTAGE_MS = 3000

type Fields = Record<string, unknown> & { attempt?: number }

/**
 * The requests of one requestor, from `setRequestor` or a logout until the next of either. The gateway's machines
 * decide everything. A session shows their answers in order, and asks again when they say.
 */
export interface Session {
  /** Sends a request at once. With `leads`, its snapshot is shown even if the sign-in has not changed. */
  ask(route: string, fields?: Fields, leads?: boolean): Promise<Answer>
  /** Sends a step of a login. Where the gateway gives no answer, the login ends with that error. */
  askAboutLogin(route: string, fields: Fields, leads: boolean): Promise<Answer>
  /** Takes the login off the screen, if there is one, and drops the answers that are on their way for it. */
  cancelLogin(): void
  /** Resolves when the login on screen has signed the viewer in. */
  whenSignedIn(): Promise<Profile>
  /** The code or the URL of the login on screen, or of the one that is being confirmed. */
  showing(): string | undefined
  /** The last snapshot that was `signedIn` or `signedOut`. */
  lastSettled(): Snapshot
  show(snapshot: Snapshot): void
  /** When each of the guide's permits ends. They go with the sign-in. */
  permits: Map<string, number>
  /** Gives the promise that `work` settles, unless the session ends first. */
  guard<Value>(work: Promise<Value>): Promise<Value>
  end(error: EntitlementError): void
}

export interface SessionHost {
  link: Link
  view: View
  timers: Timers
  /** Runs `task` when each earlier step of a login or logout has had its answer. */
  inTurn<Value>(task: () => Promise<Value>): Promise<Value>
}

/** `earlier` is the session before a logout, which goes on while that logout waits for its turn. */
export function createSession(
  { link, view, timers, inTurn }: SessionHost,
  requestorId: string,
  earlier?: Session,
): Session {
  const permits = new Map<string, number>()
  const openCalls = new Set<(error: EntitlementError) => void>()
  const waiters: ((outcome: Profile | Promise<never>) => void)[] = []
  let settled: Snapshot & { status: 'signedIn' | 'signedOut' } = { status: 'signedOut' }
  let showing: string | undefined
  /** The resource of the latest play that waits for the login on screen. */
  let waitingPlay: unknown
  let ending: EntitlementError | undefined
  let cancelTimer: (() => void) | undefined
  let lastCancel: EntitlementError | undefined

  function checkAlive(): void {
    if (ending) throw ending
  }

  function show(snapshot: Snapshot): void {
    if (ending) return
    cancelTimer?.()
    view.show(snapshot)
    const { code, url } = snapshot as { code?: string; url?: string }
    if (snapshot.status !== 'signingIn') showing = code ?? url
    if (!isSettled(snapshot)) return
    const profile = profileOf(snapshot)
    if (!isSame(profile, profileOf(settled))) permits.clear()
    settled = snapshot
    waitingPlay = undefined
    // Only the gateway knows when this sign-in ends, or whether a failed logout was stored. Its answer resets the timer.
    if (profile) askLater(ASK_AGAIN_AFTER_OUTAGE_MS, askForStatus)
    const failure = snapshot.error && toError(snapshot.error)
    if (failure) view.reported.add(failure)
    for (const settle of waiters.splice(0)) {
      settle(profile && !failure ? profile : Promise.reject(failure ?? abortedBy('another tab')))
    }
  }

  /** A timer that the next snapshot cancels, also when its request is already waiting for its turn. */
  function askLater(ms: number, request: () => Promise<unknown>): void {
    let isWanted = true
    cancelTimer?.()
    const run = (): unknown => inTurn(async () => isWanted && request()).catch(() => {})
    const cancel = timers.after(ms, run, isSettled(view.getSnapshot()))
    cancelTimer = () => {
      isWanted = false
      cancel()
    }
  }

  const askForStatus = (): Promise<unknown> =>
    ask('status', { showing }).catch((error: EntitlementError) => {
      checkAlive()
      const snapshot = view.getSnapshot()
      if (snapshot.status === 'awaitingSecondScreen') view.show({ ...snapshot, error: error.toJSON() })
      askLater(ASK_AGAIN_AFTER_OUTAGE_MS, askForStatus)
    })

  async function ask(route: string, fields: Fields = {}, leads?: boolean): Promise<Answer> {
    const profileBefore = profileOf(settled)
    const cancelBefore = lastCancel
    // A logout covers every requestor, so it is sent whatever has come since.
    const checkWanted = route === 'logout' ? undefined : checkAlive
    const body = route === 'login' ? { ...fields, resource: waitingPlay } : fields
    const answer = await link(`requestors/${encodeURIComponent(requestorId)}/${route}`, body, checkWanted)
    checkAlive()
    if (lastCancel !== cancelBefore && (leads || fields.showing)) throw lastCancel

    const { snapshot, result, error, askAgainInMs, callbacks = [] } = answer
    settled = answer.signedInBehind ?? settled
    const before = view.getSnapshot().status
    let isNews = false
    if (snapshot) {
      const isPending = result === undefined && !error
      if (isPending) waitingPlay = fields.resource ?? waitingPlay
      // A slow answer must not undo what a later one has shown.
      const hasChanged =
        isSame(profileOf(settled), profileBefore) && isSettled(snapshot) && !isSame(profileOf(snapshot), profileBefore)
      // The gateway knows nothing of a picker on screen, and `false` says that a URL was none of its own.
      const isShown =
        (leads && result !== false) || isPending || hasChanged || (fields.showing && showing && before !== 'signingIn')
      if (isShown) show(snapshot)
      if (askAgainInMs && route !== 'logout' && (isShown || (isSettled(snapshot) && snapshot.status === before))) {
        const checkAgain = (): Promise<unknown> =>
          askAboutLogin(route, { url: fields.url, attempt: (fields.attempt ?? 1) + 1 }, true)
        askLater(askAgainInMs, snapshot.status === 'signingIn' ? checkAgain : askForStatus)
      }
      isNews = !!isShown && isSettled(snapshot) && snapshot.status !== before && before !== 'initializing'
    }
    // The gateway does not know what the app last heard: an expiry may be news to it, and a slow answer out of date.
    for (const callback of callbacks) {
      view.tell(...callback)
      const [name, status] = callback
      if (name === 'setAuthenticationStatus') isNews = status !== (profileOf(settled) ? 1 : 0)
    }
    if (isNews) tellStatus('')
    return answer
  }

  const tellStatus = (text: string): void => view.tell('setAuthenticationStatus', profileOf(settled) ? 1 : 0, text)

  function failLogin(error: EntitlementError): void {
    const [errorId, text] = legacyCodesOf(error, 'N500')
    if (view.getSnapshot().status !== 'signedIn') show({ ...settled, error: error.toJSON() })
    view.report(errorId, error)
    tellStatus(text)
  }

  const askAboutLogin: Session['askAboutLogin'] = (route, fields, leads) =>
    ask(route, fields, leads).catch((error: EntitlementError) => {
      checkAlive()
      if (error !== lastCancel) failLogin(error)
      throw error
    })

  return {
    ask,
    askAboutLogin,
    cancelLogin() {
      if (/^(choosing|signingIn|navigating|awaiting)/.test(view.getSnapshot().status))
        failLogin((lastCancel = loginCancelled()))
    },
    showing: () => showing,
    lastSettled: () => settled,
    show,
    permits,
    whenSignedIn: () => new Promise((resolve) => waiters.push(resolve)),
    guard: (work) =>
      new Promise((resolve, reject) => {
        if (ending) reject(ending)
        openCalls.add(reject)
        work.then(resolve, reject).then(() => openCalls.delete(reject))
      }),
    end(error) {
      earlier?.end(error)
      ending = error
      cancelTimer?.()
      openCalls.forEach((reject) => reject(error))
    },
  }
}
