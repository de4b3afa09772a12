import type { CredentialStore, Registration } from '../../machines/domain/credentials.ts'

/** The credentials of a command that is no viewer's device. They end with it. */
export function oneOffCredentials(deviceId: string): CredentialStore {
  let held: Registration | undefined
  return {
    deviceId: () => deviceId,
    registration: () => held,
    reload: async () => {},
    saveRegistration: async (registration) => void (held = registration),
    withLock: (work) => work(),
  }
}
