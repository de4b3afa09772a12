const MAX_CAUSE_LENGTH = 200
const LOGGED_KEY_LENGTH = 8

/** How a log names the device whose secret has this hash. */
export const logIdOf = (hash: string): string => hash.slice(0, LOGGED_KEY_LENGTH)

/**
 * What a log may say of a failure. A store's error is cut at its first quotation mark or brace, since Redis quotes the
 * arguments of a command that it refuses. Any other error may quote anything, so only its kind and place are given.
 */
export function causeOf(thrown: unknown, isFromStore: boolean): string {
  if (!(thrown instanceof Error)) return 'Something that is no Error was thrown.'
  const place = /^ +(at .*)/m.exec(thrown.stack?.replace(thrown.message, '') ?? '')?.[1]
  const detail = isFromStore ? thrown.message.replace(/['"`{][^]*|\w+:\/\/\S+/g, '').trim() : place
  return `${thrown.name}: ${detail}`.slice(0, MAX_CAUSE_LENGTH)
}
