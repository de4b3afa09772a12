// The times and counts that govern requests.

export const TIMEOUT_MS = 15_000

/** A call sits out a pause for as long as it would wait for an answer. During a longer one it fails at once. */
export const MAX_WAIT_MS = TIMEOUT_MS

/** A clock that has moved by less than this since the last access token has not been set. */
export const CLOCK_SLACK_MS = 60_000

export const NOTABLE_SKEW_MS = 5 * 60_000

export const MAX_RETRIES = 3
export const FIRST_BACKOFF_MS = 500

/** Requests arrive after uneven delays, so a stream sent exactly at the limit would sometimes exceed it. */
export const STREAM_MARGIN = 1.25

/** Shorter texts occur in answers by chance. */
export const MIN_SECRET_LENGTH = 12
