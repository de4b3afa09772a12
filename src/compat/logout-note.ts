import type { Snapshot } from '../index.ts'
import type { Notes } from './notes.ts'

/**
 * Pages call `logout()` and reload at once. The client needs a lock before it writes, and may not get one in time. So
 * the drop-in notes the logout first, and the next page load finishes it.
 */
export interface LogoutNote {
  /** Tells the sign-in from a later one, which must stay. Absent when the client had not yet read its storage. */
  expiresAt?: unknown
}

const nameFor = (requestorId: string): string => `logout(${requestorId})`

export function noteLogout(notes: Notes, requestorId: string, snapshot: Snapshot | undefined): void {
  if (snapshot?.status === 'signedOut' || snapshot?.status === 'signingOut') return
  const note: LogoutNote = snapshot?.status === 'signedIn' ? { expiresAt: snapshot.profile.expiresAt } : {}
  notes.write(nameFor(requestorId), note)
}

export const findLogout = (notes: Notes, requestorId: string): LogoutNote | undefined =>
  notes.read(nameFor(requestorId))

export const forgetLogout = (notes: Notes, requestorId: string): void => notes.remove(nameFor(requestorId))

export const isOvertaken = ({ expiresAt }: LogoutNote, snapshot: Snapshot): boolean =>
  snapshot.status === 'signedIn' && expiresAt !== undefined && expiresAt !== snapshot.profile.expiresAt
