export interface Stream {
  id: string
  providerId: string
  subject: string
  terminationCode: string
  metadata: Record<string, string>
  startedAt: number
  /** When it lapses without a heartbeat. */
  expiresAt: number
  isEnded?: boolean
  /** The stream that took its place. */
  terminator?: Stream
}

/** What the service knows of streams. */
export interface StreamState {
  limit: number
  /** The name of the metadata for each of whose values the limit holds apart. */
  per?: string
  sessions: Map<string, Stream>
  /** The calls of the current minute, by subscriber or session. */
  calls: Map<string, { count: number; until: number }>
}
