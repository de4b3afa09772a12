/** A frame that its parent has written has no URL of its own, and cannot be reloaded. */
export const isWritten = (): boolean => location.protocol === 'about:'

/** A written frame goes by its parent's. */
export const pageUrl = (): string => (isWritten() ? document.baseURI : location.href)

export const pageOrigin = (): string => new URL(pageUrl()).origin

/** Resolves `text` against the page, or gives nothing unless it is an `http(s)` URL. */
export function webUrl(text: unknown): URL | undefined {
  if (typeof text !== 'string') return undefined
  try {
    const url = new URL(text, pageUrl())
    return /^https?:$/.test(url.protocol) ? url : undefined
  } catch {
    return undefined
  }
}
