// How long the stores wait for a storage.

export const STORAGE_TIMEOUT_MS = 15_000
export const WRITE_LOCK_TIMEOUT_MS = 10_000

/** Time for the holder's request to time out and be sent again. */
export const JOB_LOCK_TIMEOUT_MS = 17_000
