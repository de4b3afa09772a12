import type { Page } from './page.ts'

const MARK = 'tve-enabler=return'
const MARKED = /[?&]tve-enabler=return(&|$)/
const WATCHER = '__tveEnablerWatcher'
const LOOK_INTERVAL_MS = 100

type WatchingWindow = Window & { [WATCHER]?: (child: Window) => boolean }

const watched = new Map<Window, () => void>()

/** The URL on which a popup or an iframe is to end. The mark tells it from any page that the window showed before. */
export function markedUrl(pageUrl: string = location.href): string {
  const { origin, pathname, search } = new URL(pageUrl, location.href)
  return origin + pathname + (MARKED.test(search) ? search : `${search}${search ? '&' : '?'}${MARK}`)
}

/** The window's URL, if it has come back. */
export function returnedUrl(target: Window): string | undefined {
  try {
    return MARKED.test(target.location.search) ? target.location.href : undefined
  } catch {
    // It is still on the provider's origin.
    return undefined
  }
}

/** Calls `onReturn` once `child` is back on this origin, unless the returned function is called first. */
export function watchForReturn(page: Page, child: Window, onReturn: (url: string) => void): () => void {
  let cancelTimer = (): void => {}
  const stop = (): void => {
    cancelTimer()
    if (watched.get(child) === look) watched.delete(child)
  }
  const lookIn = (ms: number): void => {
    cancelTimer()
    cancelTimer = page.after(ms, look)
  }
  function look(): void {
    const url = returnedUrl(child)
    if (!url && !child.closed) return lookIn(LOOK_INTERVAL_MS)
    stop()
    if (url) onReturn(url)
  }

  watched.set(child, look)
  // A tab that has been hidden behind a long login runs its timers once a minute, so the child also calls in.
  const parent: WatchingWindow = window
  parent[WATCHER] = (caller) => {
    void Promise.resolve().then(() => watched.get(caller)?.())
    return watched.has(caller)
  }
  lookIn(LOOK_INTERVAL_MS)
  return stop
}

/** In a popup or an iframe that has come back, tells the page that opened it. Returns whether that page is watching. */
export function reportToWatcher(): boolean {
  if (!returnedUrl(window)) return false
  return [window.opener, window.parent].some((other: WatchingWindow | null) => {
    try {
      return !!other?.[WATCHER]?.(window)
    } catch {
      // A page of another origin.
      return false
    }
  })
}
