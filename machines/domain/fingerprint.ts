/**
 * A short, stable name for a text: two 32-bit multiplicative hashes. It tells values apart and guards nothing, since
 * the service checks the real ones. WebCrypto would be asynchronous, and is missing on TVs and in React Native.
 * Stored records hold these, so the result must never change.
 */
export function fingerprint(text: string): string {
  let first = 0x811c9dc5
  let second = text.length
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index)
    first = Math.imul(first ^ unit, 0x01000193)
    second = Math.imul((second ^ (second >>> 15)) + unit, 0x5bd1e995)
  }
  return `${(first >>> 0).toString(36)}-${(second >>> 0).toString(36)}`
}

/** Resources are often whole MRSS documents, too long to be keys. A hashed key is longer than any plain one. */
export const resourceKey = (resource: string): string =>
  resource.length > 64 ? `${resource.slice(0, 64)}#${fingerprint(resource)}` : resource
