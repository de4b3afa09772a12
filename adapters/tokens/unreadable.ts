import { EntitlementError } from '../../machines/domain/errors.ts'

/** A token that cannot be read. `cause` never quotes the token, which is a credential. */
export function unreadable(cause: string, fix = 'Pass the whole token, as it was issued'): EntitlementError {
  return new EntitlementError('invalid_argument', `Cannot read the token: ${cause}. ${fix}.`)
}
