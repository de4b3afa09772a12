/** Half of a surrogate pair, as in a name cut in the middle of an emoji, would make `encodeURIComponent` throw. */
export const percentEncode = (text: string): string =>
  encodeURIComponent(
    text.replace(/[\ud800-\udbff][\udc00-\udfff]|[\ud800-\udfff]/g, (found) => (found[1] ? found : '\ufffd')),
  )

/** One character for each byte. Old engines have no `TextEncoder`. */
export const utf8Bytes = (text: string): string => unescape(percentEncode(text))

/** A character takes one to three bytes, so most texts need no encoding to tell. */
export const exceedsBytes = (text: string, limit: number): boolean =>
  text.length > limit || (text.length * 3 > limit && utf8Bytes(text).length > limit)
