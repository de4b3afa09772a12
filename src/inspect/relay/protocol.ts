// What a device and `tve-enabler inspect` agree on. A request's body is the key, a line break, and a message in JSON.
// It is sent as plain text with no header of its own, so that it needs no preflight and can go as a beacon.

export const RELAY_PATH = '/relay'
export const RELAY_VERSION = 1
export const MAX_MESSAGE_BYTES = 1_048_576
export const KEY_PATTERN = /^[\w-]{12,64}$/

/** The lists of a trace, in the order in which they are sent: steps refer to charts. */
export const LISTS = ['charts', 'earlier', 'entries', 'marks'] as const

/** Where a part of a trace belongs: its list, and its index for a chart or else its id. */
export type Place = `${(typeof LISTS)[number]}/${number}`

/** The changes that bring the command's copy of a trace up to date. Getting one twice does no harm. */
export interface RelayMessage {
  version: number
  /** Random for each call of `relay`. */
  sender: string
  /** Counts the sender's messages, so that one that was overtaken is passed over. */
  sequence: number
  /** Whether the copy starts anew. Otherwise the command answers 409 if it holds none from this sender. */
  isFirst: boolean
  /** The trace's `id`, if it goes on across loads. */
  recording?: string
  name?: string
  /** The time on the recorder's clock. */
  now: number
  dropped: number
  remove: string[]
  put: Record<string, unknown>
}
