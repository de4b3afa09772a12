/** Where the client keeps its data. `localStorage` and React Native's AsyncStorage fit as they are. */
export interface StorageAdapter {
  getItem(key: string): string | null | Promise<string | null>
  setItem(key: string, value: string): void | Promise<void>
  removeItem(key: string): void | Promise<void>
  /**
   * Runs `work` while no other tab or process holds the lock of that name. `work` reads and writes items, may take a
   * lock of another name, and may wait for the network.
   */
  withLock?<T>(name: string, work: () => Promise<T>): Promise<T>
  /** Calls `onChange` when another tab or process wrote, until the returned function is called. */
  watch?(onChange: () => void): () => void
}

/** One request to the service. */
export interface HttpRequest {
  method: 'GET' | 'POST'
  url: string
  headers: Record<string, string>
  body?: string
  signal?: AbortSignal
}

/** The service's answer, whatever its status. */
export interface HttpResponse {
  status: number
  headers: Record<string, string>
  body: string
}

/** Sends one request. It rejects only when no answer came. */
export type HttpAdapter = (request: HttpRequest) => Promise<HttpResponse>

/** The source of all time: expiry, polling, retries, pacing and time-outs. */
export interface Clock {
  /** Epoch milliseconds. */
  now(): number
  setTimeout(run: () => void, ms: number): unknown
  clearTimeout(id: unknown): void
}

/** What the importer takes from a token of Adobe's SDKs: the service does not honour the token itself. */
export interface LegacySignIn {
  /** Absent when the token was shared by all requestors. */
  requestorId?: string
  providerId: string
  expiresAt: number
}

/** A token store of Adobe's SDKs. `tve-enabler/tokens` makes these. */
export interface LegacyTokenStore {
  /** Lists the authentication tokens that can be read. Rejects only when the store itself cannot be read. */
  readSignIns(): Promise<LegacySignIn[]>
}
