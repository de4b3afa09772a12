import { deedOf, ROUTINE, type Deed } from './deeds.ts'
import type { Call, Shown, Signal } from './signals.ts'

/** One thing that the viewer did, or that happened to them, with all that followed from it. */
export interface Episode {
  time: number
  deed?: Deed
  /** It may have had no effect of its own, and then nothing is lost with it. */
  isOptional?: boolean
  /** The trace does not tell how the viewer came to be here. */
  isPrologue?: boolean
  before?: Shown
  /** Each snapshot that it brought. */
  shown: Shown[]
  /** Absent if the next deed came before the app was at rest. */
  end?: Shown
  /** `permitted`, `blocked`, `takenOver`, or the code with which a play failed. */
  result?: string
  requests: Extract<Signal, { kind: 'request' }>[]
  /** What is already known to be beyond the model. */
  oddities: string[]
}

/** After this much quiet, what comes next is no longer an effect of what came before. */
const QUIET_MS = 1000
const LONG_PAUSE_MS = 5 * 60_000
const SCREENS = ['failed', 'signedOut', 'choosingProvider', 'navigating', 'awaitingSecondScreen', 'signedIn']

const isScreen = ({ status, hasUrl }: Shown): boolean => SCREENS.includes(status) || (status === 'signingOut' && hasUrl)

/** Cuts a trace where the viewer does something, and where the app has been quiet. */
export function episodesOf(signals: readonly Signal[]): Episode[] {
  const passes = signals.flatMap((signal) =>
    signal.kind === 'shown' && signal.shown.isPass ? signal.shown.providerId : [],
  )
  const episodes: Episode[] = []
  let isWorking = false
  let shown: Shown | undefined
  let quietFrom = -Infinity
  let lastTime = -Infinity
  let providerId: string | undefined
  let requestorId: string | undefined
  /** The last play that the viewer asked for. An app asks about that resource again by itself. */
  let asked: Call | undefined
  let owesToken = false
  let isResuming = false
  const rechecks = new Set<Call>()

  const isAtRest = (): boolean => !!shown && isScreen(shown) && !(shown.status === 'signedIn' && isWorking)

  function open(time: number, deed?: Deed): Episode {
    const last = episodes.at(-1)
    if (last && shown && isScreen(shown)) last.end = shown
    isResuming = false
    const episode = { time, deed, before: shown, shown: [], requests: [], oddities: [] }
    episodes.push(episode)
    return episode
  }

  function pick(id: string): Deed {
    if (passes.includes(id)) return 'pickPass'
    return providerId === undefined || id === providerId ? 'pick' : 'pickOther'
  }

  /** Whether this is the app going on with a play that the viewer has already asked for. */
  function continuesPlay(call: Call): boolean {
    if (call.maySignIn ? !(isResuming && call.withoutToken) : call.resource !== asked?.resource) return false
    if (!call.maySignIn && !owesToken && !asked?.maySignIn) return false
    if (!call.maySignIn && !owesToken) rechecks.add(call)
    return true
  }

  function hear(call: Call, time: number, current: Episode, isFresh: boolean): void {
    const deed = deedOf(call, pick)
    const isContinued = deed === 'play' && continuesPlay(call)
    const wasAtRest = isAtRest()
    const isReload = deed === 'play' && call.resource === asked?.resource && current.before?.status === 'signedIn'
    const isLaunching = (current.deed === 'launch' || current.deed === 'reload') && !current.shown.some(isScreen)
    if (call.name === 'resumeAuthorization') isResuming = true
    if (deed === 'play' && !rechecks.has(call)) owesToken = call.withoutToken
    if (deed === 'play' && (!isContinued || call.maySignIn)) asked = call
    if (call.requestorId && call.requestorId !== (requestorId ??= call.requestorId)) {
      current.oddities.push(`a switch to the requestor ${(requestorId = call.requestorId)}`)
    }
    if (!deed || isContinued) return

    const isExpected = (deed === 'comeBack' && !!shown?.hasUrl) || (deed === 'foreground' && shown?.status === 'failed')
    const isOwn =
      ROUTINE.includes(deed) &&
      !isExpected &&
      !isFresh &&
      (isLaunching || current.shown.length > 0 || deed === 'openGuide')
    if (isOwn || (deed === 'foreground' && isLaunching)) return
    if (deed === 'play' && isLaunching && isReload) return void (current.deed = 'reload')

    const isPick = deed === 'pick' || deed === 'pickOther'
    const isChange = deed === 'signInAnew' && current.deed === 'cancel' && current.before?.status === 'signedIn'
    // Apps name the provider along with the login, forget it before a change, and queue calls behind the launch.
    const isIdiom = isLaunching || isChange || ((isPick || deed === 'pickPass') && time === current.time)
    if (!wasAtRest && !isIdiom) current.oddities.push('a call that came while the app was still waiting')
    if (isChange) current.isOptional = true
    open(time, deed).isOptional = deed === 'pick' && !wasAtRest
    if (isPick && call.providerId && shown?.status !== 'signedIn') providerId = call.providerId
  }

  function hearStream(event: string, time: number, current: Episode): void {
    if (event.startsWith('session.')) {
      owesToken = event === 'session.blocked'
      current.result = event.slice('session.'.length)
    } else if (event === 'takeOver.requested') {
      open(time, 'takeOver')
      isResuming = true
    } else if (current.deed === 'play' && (!current.result || time < quietFrom) && shown?.status === 'signedIn') {
      Object.assign(current, { deed: 'leavePlay', result: undefined })
    } else if (current.deed !== 'leavePlay' && current.deed !== 'stop' && event === 'stop.requested') {
      open(time, 'stop')
    }
  }

  for (const signal of signals) {
    const { time } = signal
    if (signal.kind === 'start') {
      open(time, 'launch').isPrologue = episodes.length === 1
      if (signal.isMidway) episodes.at(-1)?.oddities.push('what came before the oldest entry that the trace has kept')
      isWorking = false
      shown = undefined
    }
    // The device's clock has been set back.
    if (time < lastTime) quietFrom = time
    lastTime = time
    const isFresh = isAtRest() && time - quietFrom >= QUIET_MS
    const current = isFresh ? open(time) : episodes.at(-1)
    quietFrom = Math.max(
      signal.kind === 'start' ? time : quietFrom,
      time + (signal.kind === 'request' ? signal.durationMs : 0),
    )
    if (!current) continue

    if (signal.kind === 'call') hear(signal.call, time, current, isFresh)
    if (signal.kind === 'stream') hearStream(signal.event, time, current)
    if (signal.kind === 'work') isWorking = signal.isWorking
    if (signal.kind === 'request') current.requests.push(signal)
    if (signal.kind === 'stranger') current.oddities.push("another client's calls")
    if (signal.kind === 'shown') {
      current.shown.push((shown = signal.shown))
      if (shown.status === 'signedIn' && !shown.isPass) providerId = shown.providerId
    }
    if (signal.kind === 'answer') {
      const { call, error, hasValue } = signal
      const isPlay = (call.name === 'authorize' || call.name === 'resumeAuthorization') && !rechecks.has(call)
      const result = error ?? (hasValue && !call.withoutToken ? 'permitted' : undefined)
      if (isPlay && result && result !== 'aborted') current.result = result
    }
  }
  open(quietFrom)
  return withPauses(episodes.filter(hasNews))
}

const hasNews = ({ deed, shown, result, requests, oddities }: Episode): boolean =>
  !!(deed || result || shown.length || requests.length || oddities.length)

/** An expiry, or a code's polls, already stand for the time before them. Heartbeats and rechecks end no pause. */
function withPauses(episodes: Episode[]): Episode[] {
  let last: Episode | undefined
  return episodes.flatMap((episode): Episode[] => {
    const { time, end } = last ?? episode
    const isAfterPause =
      !!episode.deed && episode.time - time >= LONG_PAUSE_MS && end?.status !== 'awaitingSecondScreen'
    if (episode.deed || episode.shown.length) last = episode
    return isAfterPause ? [{ time, deed: 'pause', end, shown: [], requests: [], oddities: [] }, episode] : [episode]
  })
}
