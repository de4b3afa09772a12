// How long the client waits, and how long things last.

export const RETURN_CHECK_INTERVAL_MS = 3000

/** Every call waits for `setRequestor`, so the questions that nobody asked for may not hold it up for long. */
export const ASKING_TIMEOUT_MS = 15_000

export const PROVIDER_PAGE_TIMEOUT_MS = 30_000

export const USUAL_PROFILE_LIFETIME_MS = 30 * 24 * 3_600_000

export const USUAL_CODE_LIFETIME_MS = 30 * 60_000

/** With less than this left, the viewer could not finish typing. */
export const MIN_TIME_TO_LOG_IN_MS = 60_000

export const PROVIDER_LIST_LIFETIME_MS = 5 * 60_000

/** A slow answer alone can make a clock seem this far off. */
export const CLOCK_TOLERANCE_MS = 60_000

/** The remote client's pauses after a request that got no answer: from the first, doubling to the longest. */
export const RECONNECT_MS = 3000
export const LONGEST_RECONNECT_MS = 30_000
