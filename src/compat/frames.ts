import { webUrl } from './urls.ts'

// A player is often a page in another page's iframe, where no provider lets its own pages load.

export const isFramed = (): boolean => window.top !== window

/** The page in the top window, if it is of this origin. */
export function ownTopUrl(): string | undefined {
  try {
    return window.top?.location.href
  } catch {
    return undefined
  }
}

/** As much as the browser tells of the page in the top window. Of another origin's, that is often just the origin. */
export function topUrl(): string | undefined {
  const referrer = window.parent === window.top && document.referrer ? webUrl(document.referrer) : undefined
  if (referrer && referrer.origin !== location.origin) return ownTopUrl() ?? referrer.href
  const topOrigin = Array.from(location.ancestorOrigins ?? []).pop()
  return ownTopUrl() ?? (topOrigin?.startsWith('http') ? `${topOrigin}/` : undefined)
}

/** Rejects where the frame may not, or where the viewer would have no way back. */
export async function leaveTopWindow(url: string, wayBack: string | undefined): Promise<void> {
  if (!window.top || !wayBack) throw new Error('There is no way back to this frame.')
  // Unlike `assign`, this setter is open to other origins.
  window.top.location.href = url
}

export const describeNoWindow = (purpose: 'login' | 'logout'): string =>
  `The provider's ${purpose} page cannot open: this page is in a frame, which may neither open a popup nor use the top ` +
  "window. Start it from the viewer's click, and give a sandboxed iframe allow-popups and allow-popups-to-escape-sandbox."
