export const MAX_RESPONSE_BYTES = 4 * 1024 * 1024
export const MAX_RESOURCE_BYTES = 64 * 1024
export const MAX_TOKEN_BYTES = 256 * 1024
export const MAX_PREAUTHORIZED_RESOURCES = 1000
export const MAX_AUTHORIZATION_RECORDS = 200

export const MAX_RETURN_CHECKS = 5

export const MAX_OPEN_LOGINS = 8

/** Enough to keep the service's one request a second busy when each answer takes three. */
export const BATCHES_IN_FLIGHT = 3

/** So many failed requests in a row are an outage, even if no error says so. */
export const FAILURES_OF_AN_OUTAGE = 3

/** A longer delay overflows `setTimeout`, which then fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1
