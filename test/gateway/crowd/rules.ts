// Each rule reads what one history left behind: `seen` of the whole, and `alone` of the honest devices on a good day.
import { isDeepStrictEqual } from 'node:util'
import { PROVIDERS } from './places.ts'

const SECOND = 1000
/** The documented figures. They stand here again, so that a change of a default breaks a rule. */
const STATED = {
  openRequests: 2000,
  openRequestsPerAddress: 400,
  openRequestsPerDevice: 50,
  bodyBytes: 32 * 1024 * 1024,
  bodyBytesPerAddress: 4 * 1024 * 1024,
  bodyTimeoutMs: 20 * SECOND,
  answerTimeoutMs: 80 * SECOND,
  maxPauseMs: 60 * SECOND,
  deviceBytes: 96 * 1024,
}
/** For a request's few calls to the store. */
const SLACK_MS = 100
const LAST_STEP_MS = 30 * SECOND
/** For all of a history's calls to pass through one address, and a code's last poll. */
const TIME_FOR_A_CROWD_MS = 240 * SECOND
const RANKS = { authorize: 0, sessions: 1, preauthorize: 2, 'profiles/code': 3 }
const ENDPOINT_OF_ROUTE = { play: 'authorize', login: 'sessions', guide: 'preauthorize' }

const nameOf = ({ device, route, at }) => `Device ${device.number}'s ${route} at ${at} ms`
const isHonest = ({ device }) => !device.isRude
const callsOf = ({ calls }, request) =>
  calls.filter(({ device, at }) => device === request.device && at >= request.at && at <= request.endedAt)
const endOfTrouble = ({ kind, endedAt }) => endedAt + (kind === 'pause' ? STATED.maxPauseMs : 0)
const isUntroubled = ({ faults }, { at, endedAt }) =>
  faults.every((fault) => endedAt < fault.at || at > endOfTrouble(fault) + 20 * SECOND)

/** Neither a stranger nor a fault that has passed changes what an honest viewer is given. */
function isolation({ demand, seen, alone }) {
  for (const { number, content } of alone.devices.filter(Boolean)) {
    const given = seen.devices[number].content
    const text = () => `Device ${number} got ${JSON.stringify(given)}, and alone ${JSON.stringify(content)}.`
    demand(isDeepStrictEqual(given, content), text)
  }
}

function ownPlatformsList({ demand, seen }) {
  for (const { number, content, platform } of seen.devices.filter((device) => device.content?.providers)) {
    const listed = PROVIDERS.map(({ id }) => id).filter((id) => id !== platform.lacks)
    const given = content.providers.map(({ id }) => id)
    demand(isDeepStrictEqual(given, listed), () => `Device ${number} got the list of another platform: ${given}.`)
  }
}

/** The calls that left for the same address while this request waited for its turn. */
function overtakersOf(seen, request) {
  const own = callsOf(seen, request)
  const index = own.findIndex(({ endpoint }) => endpoint === ENDPOINT_OF_ROUTE[request.route])
  const from = (own[index - 1]?.endedAt ?? request.at) + SLACK_MS
  const until = own[index]?.at ?? request.endedAt
  return seen.calls.filter(({ device, at }) => device.network === request.device.network && at > from && at < until)
}

const waitingRequests = (seen) =>
  seen.requests.filter(
    (request) => isHonest(request) && request.route in ENDPOINT_OF_ROUTE && isUntroubled(seen, request),
  )

function urgentFirst({ demand, seen }) {
  // A guide may first wait for the provider list, and nothing outside tells that wait from the one for its turn.
  for (const request of waitingRequests(seen).filter(({ route }) => route !== 'guide')) {
    const rank = RANKS[ENDPOINT_OF_ROUTE[request.route]]
    const lessUrgent = overtakersOf(seen, request).filter(({ endpoint }) => RANKS[endpoint] > rank)
    demand(
      lessUrgent.length <= rank,
      () => `${nameOf(request)} waited behind ${lessUrgent.map((call) => call.endpoint)}.`,
    )
  }
}

/** However much a device has sent, it has at most one play ahead of another device's on each instance. */
function devicesTakeTurns({ demand, seen }) {
  for (const request of waitingRequests(seen).filter(({ route }) => route === 'play')) {
    const ahead = overtakersOf(seen, request)
    const most = Math.max(0, ...ahead.map(({ device }) => ahead.filter((call) => call.device === device).length))
    demand(most <= seen.count, () => `${nameOf(request)} waited for ${most} calls of one other device.`)
    const rivals = seen.requests.filter(
      ({ device, route, at, endedAt }) =>
        device.network === request.device.network && route === 'play' && at <= request.at && endedAt >= request.at,
    )
    const isCrowded = new Set(rivals.map(({ device }) => device)).size * seen.count > 15 || seen.limits.openRequests
    if (!isCrowded) demand(request.answer.status === 200, () => `${nameOf(request)} got ${request.answer.status}.`)
  }
}

/** An IPv6 household is one caller, whichever of its addresses it uses. */
function paceOfEachNetwork({ demand, seen }) {
  const buckets = {}
  for (const { device, at } of seen.calls) {
    const bucket = (buckets[device.network] ??= { credit: 10 * SECOND, at })
    bucket.credit = Math.min(bucket.credit + at - bucket.at, 10 * SECOND) - SECOND
    bucket.at = at
    demand(
      bucket.credit >= 0,
      () => `The service got more calls for the ${device.network} than it allows, at ${at} ms.`,
    )
  }
}

function caps({ demand, seen }) {
  const limits = { ...STATED, ...seen.limits }
  const bytesOf = (requests) => requests.reduce((sum, { stallsAt = 0 }) => sum + (stallsAt > 16_384 ? stallsAt : 0), 0)
  for (const request of seen.requests.filter(({ at, endedAt }) => endedAt > at)) {
    const open = seen.requests.filter(
      ({ instance, at, endedAt }) => instance === request.instance && at <= request.at && endedAt > request.at,
    )
    const ofNetwork = open.filter(({ device }) => device.network === request.device.network)
    const held = {
      openRequests: open.length,
      openRequestsPerAddress: ofNetwork.length,
      openRequestsPerDevice: ofNetwork.filter(({ device }) => device === request.device).length,
      bodyBytes: bytesOf(open),
      bodyBytesPerAddress: bytesOf(ofNetwork),
    }
    const over = Object.keys(held).find((name) => held[name] > limits[name])
    demand(!over, () => `${nameOf(request)} was let in with ${over} at ${held[over]}.`)
  }
  demand(seen.largestRecord <= limits.deviceBytes, () => `A device stored ${seen.largestRecord} bytes.`)
}

function everyRequestIsAnswered({ demand, seen }) {
  for (const request of seen.requests) {
    const { at, endedAt, stallsAt, answer } = request
    const deadline = stallsAt ? STATED.bodyTimeoutMs : STATED.answerTimeoutMs
    demand(endedAt - at <= deadline, () => `${nameOf(request)} had no answer within ${deadline} ms.`)
    demand(answer?.status !== 500, () => `${nameOf(request)} made the gateway fail.`)
    if (answer?.status !== 429 && answer?.status !== 503) continue
    demand(answer.retryAfterMs >= SECOND, () => `${nameOf(request)} was refused, and not told when to return.`)
  }
}

/** A call that is refused because of its device's own backlog is told when that will have been served. */
function retryAfterIsTrue({ demand, seen }) {
  for (const request of seen.requests.filter(({ answer }) => answer?.status === 429 && answer.now)) {
    const later = seen.calls.filter(({ device, at }) => device === request.device && at > request.endedAt)
    const newer = seen.requests.filter(({ device, at }) => device === request.device && at > request.endedAt)
    if (newer.length || !later.length || seen.faults.length || request.endedAt > request.at + SLACK_MS) continue
    const backlogMs = later.at(-1).at - request.endedAt
    demand(
      request.answer.retryAfterMs >= backlogMs - 3 * SECOND,
      () => `${nameOf(request)} was told to return too soon.`,
    )
  }
}

/** A request fails once, or once for each batch of a guide. The rest is what each instance has saved for retries. */
function reliefInAnOutage({ demand, seen }) {
  for (const endpoint of new Set(seen.calls.map((call) => call.endpoint))) {
    const hasFailed = (call) => isHonest(call) && call.meetsFault && call.endpoint === endpoint
    const failed = seen.calls.filter(hasFailed)
    // A device that fails alone at an endpoint keeps all its retries, and only its address's pace bounds them.
    if (new Set(failed.map(({ device }) => device)).size < 5) continue
    const causes = seen.requests.filter((request) => callsOf(seen, request).some(hasFailed))
    // The first to fail at each instance is alone there until another does, for as many requests as it makes.
    const mostOfOne = Math.max(0, ...causes.map((one) => causes.filter(({ device }) => device === one.device).length))
    const allowed = (causes.length + seen.count * (5 + 3 * mostOfOne)) * (endpoint === 'preauthorize' ? 3 : 1)
    demand(failed.length <= allowed, () => `${endpoint} got ${failed.length} calls for ${causes.length} requests.`)
  }
}

function nothingForThoseWhoLeft({ demand, seen }) {
  for (const device of seen.devices.filter(({ isRude }) => isRude)) {
    const requests = seen.requests.filter((request) => request.device === device)
    if (!requests.every(({ leftAt }) => leftAt !== undefined)) continue
    const leftAt = Math.max(...requests.map((request) => request.leftAt))
    const isLate = (at) => at > leftAt + SLACK_MS
    const late = seen.calls.find((call) => call.device === device && isLate(call.at))
    demand(!late, () => `Device ${device.number} left at ${leftAt} ms, and ${late.endpoint} was sent at ${late.at} ms.`)
    demand(
      !requests.some(({ endedAt }) => isLate(endedAt)),
      () => `Work went on for device ${device.number}, which had left.`,
    )
  }
}

/** What is asked after a fault has ended may have to wait its turn, but does not fail. */
function healing({ demand, seen }) {
  for (const fault of seen.faults) {
    for (const request of seen.requests.filter((request) => isHonest(request) && request.at > endOfTrouble(fault))) {
      const { status, error, retryAfterMs } = request.answer ?? {}
      const isInLine = error?.code === 'throttled' || error?.code === 'overloaded'
      const works = status < 300 || (isInLine && retryAfterMs <= STATED.maxPauseMs)
      demand(works, () => `${nameOf(request)} got ${status} ${error?.code}, though ${fault.kind} had ended.`)
    }
    for (const { number, doneAt } of seen.devices.filter(({ isRude }) => !isRude)) {
      const isInTime = doneAt <= Math.max(endOfTrouble(fault), LAST_STEP_MS) + TIME_FOR_A_CROWD_MS
      demand(isInTime, () => `Device ${number} was still at it long after ${fault.kind} had ended.`)
    }
  }
}

function nothingIsLeftRunning({ demand, seen }) {
  demand(!seen.timersLeft, () => `${seen.timersLeft} timers were left when all requests had ended.`)
}

export const RULES = [
  isolation,
  ownPlatformsList,
  urgentFirst,
  devicesTakeTurns,
  paceOfEachNetwork,
  caps,
  everyRequestIsAnswered,
  retryAfterIsTrue,
  reliefInAnOutage,
  nothingForThoseWhoLeft,
  healing,
  nothingIsLeftRunning,
]
