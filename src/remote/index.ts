export { EntitlementError } from '../../machines/domain/errors.ts'
export { connectAccessEnabler } from './client.ts'
export type { RemoteAccessEnabler, RemoteOptions } from './types.ts'
