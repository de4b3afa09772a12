import type { Answer } from './answer.ts'
import type { Visit } from '../visit.ts'

const MINUTE_MS = 60_000

/**
 * Gives the answer's times by the device's clock, as the client does, so that a countdown is right on a TV whose clock is
 * hours off. The offset is in whole minutes, so that the time on the way does not change each snapshot.
 */
export function byDeviceClock(answer: Answer, { body, arrivedAt }: Visit): Answer {
  const difference = (body.now ?? arrivedAt) - arrivedAt
  if (Math.abs(difference) < MINUTE_MS) return answer
  const offset = Math.round(difference / MINUTE_MS) * MINUTE_MS
  const asksForExpiry = 'key' in body && (body.key === 'TTL_AUTHN' || body.key === 'TTL_AUTHZ')

  function shift(value: unknown, key = ''): unknown {
    const isTime = key === 'now' || key === 'expiresAt' || (asksForExpiry && key === 'value')
    if (typeof value === 'number' && isTime) return value + offset
    if (Array.isArray(value)) return value.map((item) => shift(item))
    // A profile's attributes are Adobe's, and pass as they came.
    const isAdobes = key === 'attributes' || key === 'value'
    if (typeof value !== 'object' || !value || value instanceof Error || isAdobes) return value
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, shift(field, name)]))
  }
  return shift(answer) as Answer
}
