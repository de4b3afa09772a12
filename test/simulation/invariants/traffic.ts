import { SECOND } from '../history.ts'
import { perClient } from './helpers.ts'
import { isPlay } from './media-tokens.ts'

const TIMEOUT_MS = 15 * SECOND
const MAX_TRIES = 4
const BURST = 10

const isUnauthorized = (request) => request.answer?.status === 401

/** A client never has two polls of one code in flight. While a page shows, a play and a foreground may each ask. */
export function polls(world) {
  world.on('request', ({ client, request }) => {
    if (request.endpoint !== 'profileForCode' || client.snapshot.status === 'navigating') return
    const isTwin = (other) => other !== request && other.subject === request.subject && other.isOpen()
    world.demand(!client.requests.some(isTwin), 'It has two polls in flight.', client)
  })
}

const maySucceedLater = ({ answer }) =>
  !answer || [401, 429, 502, 503, 504].includes(answer.status) || answer.errors.some(({ action }) => action === 'retry')

/** A request is sent again only when that can help, three times at most, and none outlasts its time-out. */
export function retries(world) {
  const requestsOf = perClient(() => [])
  const tries = (requests) => requests.filter((request) => !isUnauthorized(request)).length
  const kindOf = ({ endpoint, subject, resources }) => `${endpoint} ${subject} ${endpoint === 'authorize' && resources}`
  const callOf = (request) => request.headers['ap-visitor-identifier']

  /** The most tries that the calls so far can explain, for the endpoints where that is known. */
  function allowance(client, { endpoint, resources }) {
    if (endpoint === 'authorize') {
      const plays = client.calls.filter((call) => isPlay(call) && call.args[0] === resources[0])
      const resumes = client.calls.filter(({ method }) => method === 'resumeAuthorization')
      return (
        MAX_TRIES *
        (2 * resumes.length + plays.length + plays.filter(({ method }) => method === 'getAuthorization').length)
      )
    }
    const calls = client.calls.length + client.apiCalls
    return ['register', 'token', 'configuration'].includes(endpoint) ? 2 * MAX_TRIES * (calls + 1) : Infinity
  }

  world.on('request', ({ client, request }) => {
    const alike = requestsOf(client).filter((other) => kindOf(other) === kindOf(request))
    const earlier = callOf(request) ? alike.filter((other) => callOf(other) === callOf(request)) : []
    requestsOf(client).push(request)
    const what = `It sent ${request.endpoint}`
    world.demand(tries(earlier) < MAX_TRIES && tries(alike) < allowance(client, request), `${what} too often.`, client)
    world.demand(earlier.length < 3 * MAX_TRIES, `${what} too often after a 401.`, client)
    // A profile that seems expired is read only once a new access token has told the service's time.
    const lackedToken = requestsOf(client).some((other) => other.endpoint === 'token' && other.seq > earlier[0]?.seq)
    world.demand(
      earlier.every((sent) => maySucceedLater(sent) || (lackedToken && sent.answer.profiles.length)),
      `${what} again after a final answer.`,
      client,
    )
  })
  world.on('stepEnded', () => {
    for (const client of world.clients) {
      const isOverdue = (request) => request.isOpen() && world.awakeMs() - request.sentAt > TIMEOUT_MS
      world.demand(!requestsOf(client).some(isOverdue), 'A request outlasted its time-out.', client)
    }
  })
}

/** A client sends a burst of ten, then one request a second, and nothing for a second after a 429. */
export function pacing(world) {
  const full = () => ({ credit: BURST * SECOND, at: world.awakeMs() })
  let bucketOf = perClient(full)

  // A client cannot tell a clock that was set from time that has passed.
  world.on('clockMoved', () => (bucketOf = perClient(full)))
  world.on('answer', ({ client, status }) => {
    if (status === 429) bucketOf(client).throttledAt = world.awakeMs()
  })
  world.on('request', ({ client, request: { sentAt } }) => {
    const bucket = bucketOf(client)
    bucket.credit = Math.min(bucket.credit + sentAt - bucket.at, BURST * SECOND) - SECOND
    bucket.at = sentAt
    world.demand(bucket.credit >= 0, 'It sent more than the service allows.', client)
    // A request that had its slot may leave in the instant in which the 429 arrives.
    const sinceThrottled = sentAt - bucket.throttledAt
    world.demand(!(sinceThrottled > 0 && sinceThrottled < SECOND), 'It sent a request just after a 429.', client)
  })
}
