import { abortable } from '../../../adapters/pass/timing.ts'
import type { Clock } from '../../../machines/domain/platform.ts'

/** A leader may be held up by a flood of its own, or at its address, which must not hold up the others. */
const PATIENCE_MS = 5000
/** After this many leaders have let it down, a caller asks for itself. */
const MAX_LEADERS = 3

interface Caller {
  key: string
  clock: Clock
  signal: AbortSignal
}

/**
 * Callers who want the same thing at once follow the first of them. They share its answer and never its failure, which
 * may be of its own making.
 */
export interface Flights<Value> {
  share(caller: Caller, request: () => Promise<Value>): Promise<Value>
}

interface Flight<Value> {
  /** Each hears an answer, or nothing when the leader has failed. */
  followers: Set<(answer?: { value: Value }) => void>
}

export function createFlights<Value>(): Flights<Value> {
  const flights = new Map<string, Flight<Value>>()

  async function lead({ key, signal }: Caller, request: () => Promise<Value>): Promise<Value> {
    const flight: Flight<Value> = { followers: new Set() }
    flights.set(key, flight)
    function end(answer?: { value: Value }): void {
      // An answer is as good for those who have since gone over to another leader.
      const followers = [...flight.followers, ...((answer && flights.get(key)?.followers) ?? [])]
      if (answer || flights.get(key) === flight) flights.delete(key)
      for (const follower of followers) follower(answer)
    }
    try {
      // A request that has been stopped may never settle.
      const value = await abortable<Value>(signal, (resolve, reject) => (request().then(resolve, reject), () => {}))
      end({ value })
      return value
    } catch (error) {
      end()
      throw error
    }
  }

  const follow = ({ key, clock, signal }: Caller, flight: Flight<Value>) =>
    abortable<{ value: Value } | undefined>(signal, (resolve) => {
      function losePatience(): void {
        if (flights.get(key) === flight) flights.delete(key)
        resolve(undefined)
      }
      const timer = clock.setTimeout(losePatience, PATIENCE_MS)
      flight.followers.add(resolve)
      return () => {
        flight.followers.delete(resolve)
        clock.clearTimeout(timer)
      }
    })

  return {
    async share(caller, request) {
      for (let leaders = 0; leaders < MAX_LEADERS; leaders++) {
        const flight = flights.get(caller.key)
        if (!flight) return lead(caller, request)
        const answer = await follow(caller, flight)
        if (answer) return answer.value
      }
      return request()
    },
  }
}
