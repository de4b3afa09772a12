import { loginsIn } from '../../../machines/domain/logins.ts'
import { select, type SignInRecord } from '../../../machines/domain/records.ts'

export type LoginStage = 'begun' | 'finished'

type Records = readonly SignInRecord[]

const codesIn = (records: Records, requestorId: string): string[] =>
  loginsIn(records, requestorId).map(({ code }) => code)

const signInsIn = (records: Records, requestorId: string): string[] =>
  select(records, 'token', requestorId).map(({ providerId, issuedAt }) => `${providerId} ${issuedAt}`)

const hasMore = (list: string[], other: string[]): boolean => list.some((item) => !other.includes(item))

/**
 * What one write has done to a device's logins. Only one request can make a given write, so each login counts once,
 * however many requests and instances see it.
 */
export function loginStagesIn(before: Records, after: Records, requestorId: string): LoginStage[] {
  if (before === after) return []
  const [wasOpen, isOpen] = [codesIn(before, requestorId), codesIn(after, requestorId)]
  const stages: LoginStage[] = hasMore(isOpen, wasOpen) ? ['begun'] : []
  const isSignedIn = hasMore(signInsIn(after, requestorId), signInsIn(before, requestorId))
  return isSignedIn && hasMore(wasOpen, isOpen) ? [...stages, 'finished'] : stages
}
