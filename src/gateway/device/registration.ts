// With one statement, a device has one registration. With one for each requestor it may need several: the first stays
// where a gateway that knows only one looks for it, and the others are kept by requestor.
import type { Registration } from '../../../machines/domain/credentials.ts'
import { fingerprint } from '../../../machines/domain/fingerprint.ts'
import { loginsIn } from '../../../machines/domain/logins.ts'
import type { Visit } from '../visit.ts'
import type { DeviceRecord } from './record.ts'

type Asker = Pick<Visit, 'scope' | 'requestorId'>

/** The service files a sign-in under its registration, so a requestor keeps that one when the statements change. */
function hasFiledUnder(records: DeviceRecord['records'], { clientId }: Registration, requestorId: string): boolean {
  const id = fingerprint(clientId)
  return (
    records.some(
      (record) => 'registration' in record && record.requestorId === requestorId && record.registration === id,
    ) || loginsIn(records, requestorId).some(({ issuedTo = id }) => issuedTo === id)
  )
}

/** The requestors that have a sign-in or a login under a registration, and would lose it with that. */
export function holdersOf({ records }: DeviceRecord, registration?: Registration): string[] {
  const held = records.filter((record) => record.kind === 'token' || record.kind === 'login')
  return held
    .map(({ requestorId }) => requestorId)
    .filter((id) => registration && hasFiledUnder(held, registration, id))
}

/**
 * A registration that comes with its token has passed a trial, for a requestor that the old one was not made for. The
 * old one still serves the others.
 */
function wouldSignOthersOut(record: DeviceRecord, { requestorId }: Asker, { clientId, access }: Registration): boolean {
  if (!access || clientId === record.registration?.clientId) return false
  const holders = holdersOf(record, record.registration)
  return holders.length > 0 && !holders.includes(requestorId)
}

function usesFirst(record: DeviceRecord, { scope: { settings }, requestorId }: Asker): boolean {
  const { registration, registeredFor, registrations } = record
  if (registrations?.[requestorId]) return false
  if (!registration || settings.hasOneStatement) return true
  if (registeredFor && settings.statementFor(registeredFor) === settings.statementFor(requestorId)) return true
  return hasFiledUnder(record.records, registration, requestorId)
}

export const registrationOf = (record: DeviceRecord, asker: Asker): Registration | undefined =>
  usesFirst(record, asker) ? record.registration : record.registrations?.[asker.requestorId]

export function withRegistration(record: DeviceRecord, asker: Asker, registration: Registration): DeviceRecord {
  const { scope, requestorId } = asker
  if (!usesFirst(record, asker) || wouldSignOthersOut(record, asker, registration)) {
    return { ...record, registrations: { ...record.registrations, [requestorId]: registration } }
  }
  const isFirstOfSeveral = !record.registration && !scope.settings.hasOneStatement
  return { ...record, registration, ...(isFirstOfSeveral && { registeredFor: requestorId }) }
}
