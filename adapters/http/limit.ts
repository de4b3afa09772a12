import { EntitlementError } from '../../machines/domain/errors.ts'

export const responseTooLarge = (): EntitlementError =>
  new EntitlementError('invalid_response', 'The answer is over the limit of 4 MiB.')
