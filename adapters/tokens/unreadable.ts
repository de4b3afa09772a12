import { EntitlementError } from '../../machines/domain/errors.ts'

/** A token that cannot be read. `cause` never quotes the token, which is a credential. */
export function unreadable(cause: string, fix = 'Pass the whole token, as it was issued'): EntitlementError {
  return new EntitlementError('invalid_argument', `Cannot read the token: ${cause}. ${fix}.`)
}

/** The results of `read` for the candidates that it can read. If there is none, throws what it threw for the first. */
export function readEach<Candidate, Result>(
  candidates: Candidate[],
  read: (candidate: Candidate) => Result,
): [Result, ...Result[]] {
  const results: Result[] = []
  const failures: unknown[] = []
  for (const candidate of candidates) {
    try {
      results.push(read(candidate))
    } catch (error) {
      failures.push(error)
    }
  }
  const [first, ...others] = results
  if (first === undefined) throw failures[0]
  return [first, ...others]
}
