/** Adobe's SDKs handed over the token's XML, which REST API v2 wraps in base64. Any other token stays as it is. */
export function toTokenXml(mediaToken: string): string {
  try {
    const bytes = Uint8Array.from(atob(mediaToken), (character) => character.charCodeAt(0))
    // The signature covers the bytes, so a byte that is not UTF-8 must not be replaced.
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes)
    return text.trim().startsWith('<') ? text : mediaToken
  } catch {
    return mediaToken
  }
}
