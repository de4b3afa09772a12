import { createAskers } from './askers.ts'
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

const isLaunching = ({ deed, shown }: Episode): boolean =>
  (deed === 'launch' || deed === 'reload') && !shown.some(isScreen)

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
  const askers = createAskers()
  const rechecks = new Set<Call>()

  const isAtRest = (): boolean => !!shown && isScreen(shown) && !(shown.status === 'signedIn' && isWorking)

  function open(time: number, deed?: Deed): Episode {
    const last = episodes.at(-1)
    if (last && shown && isScreen(shown)) last.end = shown
    askers.expectResumption(false)
    const episode = { time, deed, before: shown, shown: [], requests: [], oddities: [] }
    episodes.push(episode)
    return episode
  }

  function pick(id: string): Deed {
    if (passes.includes(id)) return 'pickPass'
    return providerId === undefined || id === providerId ? 'pick' : 'pickOther'
  }

  /** Begins the episode of a deed, unless the app made the call by itself or it belongs to the one before. */
  function begin(deed: Deed, call: Call, time: number, current: Episode, isFresh: boolean): void {
    const isExpected = (deed === 'comeBack' && !!shown?.hasUrl) || (deed === 'foreground' && shown?.status === 'failed')
    const isReaction = !isFresh && (current.shown.length > 0 || deed === 'openGuide')
    if (ROUTINE.includes(deed) && !isExpected && (isReaction || isLaunching(current))) return

    const isPick = deed === 'pick' || deed === 'pickOther'
    const isChange = deed === 'signInAnew' && current.deed === 'cancel' && current.before?.status === 'signedIn'
    // Apps name the provider along with the login, forget it before a change, and queue calls behind the launch.
    const isIdiom = isLaunching(current) || isChange || ((isPick || deed === 'pickPass') && time === current.time)
    const isEarly = !isAtRest()
    if (isEarly && !isIdiom) current.oddities.push('a call that came while the app was still waiting')
    if (isChange) current.isOptional = true
    open(time, deed).isOptional = deed === 'pick' && isEarly
    if (isPick && call.providerId && shown?.status !== 'signedIn') providerId = call.providerId
  }

  function hearCall(call: Call, time: number, current: Episode, isFresh: boolean): void {
    if (call.name === 'resumeAuthorization') askers.expectResumption(true)
    if (call.requestorId && call.requestorId !== (requestorId ??= call.requestorId)) {
      current.oddities.push(`a switch to the requestor ${(requestorId = call.requestorId)}`)
    }
    const deed = deedOf(call, pick)
    if (deed !== 'play') return deed && begin(deed, call, time, current, isFresh)

    const isReload = askers.isLatest(call) && isLaunching(current) && current.before?.status === 'signedIn'
    const asker = askers.hear(call)
    if (asker === 'recheck') rechecks.add(call)
    else if (asker === 'viewer' && isReload) current.deed = 'reload'
    else if (asker === 'viewer') begin(deed, call, time, current, isFresh)
  }

  function hearAnswer({ call, error, hasValue }: Extract<Signal, { kind: 'answer' }>, current: Episode): void {
    if (error === 'aborted' || (call.name !== 'authorize' && call.name !== 'resumeAuthorization')) return
    if (!rechecks.has(call)) current.result = error ?? (hasValue && !call.withoutToken ? 'permitted' : current.result)
    else if (error) current.oddities.push(`a recheck of the stream that ended in ${error}`)
  }

  function hearStream(event: string, time: number, current: Episode): void {
    if (event.startsWith('session.')) {
      current.result = event.slice('session.'.length)
    } else if (event === 'takeOver.requested') {
      open(time, 'takeOver')
      askers.expectResumption(true)
    } else if (current.deed === 'play' && (!current.result || time < quietFrom) && shown?.status === 'signedIn') {
      Object.assign(current, { deed: 'leavePlay', result: undefined })
    } else if (current.deed !== 'leavePlay' && current.deed !== 'stop') {
      if (event === 'stop.requested') open(time, 'stop')
      else if (shown?.status !== 'signedIn') current.oddities.push('a play that was left during its login')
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

    if (signal.kind === 'call') hearCall(signal.call, time, current, isFresh)
    if (signal.kind === 'stream') hearStream(signal.event, time, current)
    if (signal.kind === 'work') isWorking = signal.isWorking
    if (signal.kind === 'request') current.requests.push(signal)
    if (signal.kind === 'stranger') current.oddities.push("another client's calls")
    if (signal.kind === 'shown') {
      current.shown.push((shown = signal.shown))
      if (shown.status === 'signedIn' && !shown.isPass) providerId = shown.providerId
    }
    if (signal.kind === 'answer') hearAnswer(signal, current)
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
