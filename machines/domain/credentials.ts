/** An app's client credentials, and its latest access token. They never reach the machines. */
export interface Registration {
  readonly clientId: string
  readonly clientSecret: string
  readonly access?: {
    readonly token: string
    readonly receivedAt: number
    readonly expiresAt: number
    /** The service's clock minus the device's, at that time. */
    readonly skew: number
  }
}

/** What the service's adapter needs from storage: who this device and this app are. Reads come from memory. */
export interface CredentialStore {
  deviceId(): string
  registration(): Registration | undefined
  /** Reads storage again, since another tab may have registered or got an access token. */
  reload(): Promise<void>
  /** Does nothing if another tab has stored other credentials than `replaced` meanwhile. */
  saveRegistration(registration: Registration, replaced?: Registration): Promise<void>
  /** Runs `work`, which may wait for the network, while no other client on this storage renews credentials. */
  withLock<Result>(work: () => Promise<Result>): Promise<Result>
}

/** The time by the service's clock, at its latest. */
export function latestServiceTime(now: number, registration?: Registration): number {
  const access = registration?.access
  if (!access) return now
  // A clock that is behind the access token's receipt was set back, and then only that token's end bounds the time.
  return (now < access.receivedAt ? access.expiresAt : now) + access.skew
}
