import { pageUrl } from './urls.ts'

const MARK = 'tve-enabler=return'
const HEARD = 'tve-enabler=heard'
const MARKED = /[?&]tve-enabler=return(&|$)/
const WATCHER = '__tveEnablerWatcher'

type WatchingWindow = Window & { [WATCHER]?: (child: Window) => boolean }

const watched = new Map<Window, () => void>()

/** The URL on which a popup or an iframe is to end. The mark tells it from any page that the window showed before. */
export function markedUrl(returnUrl: string = pageUrl()): string {
  const { origin, pathname, search } = new URL(returnUrl, pageUrl())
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

/**
 * Calls `listener` when `child` reports that it is back, until the returned function is called. `isUnreadable` means
 * that the report came as a message, and that the window's URL may be out of reach.
 */
export function listenForReturn(child: Window, listener: (isUnreadable: boolean) => void): () => void {
  const onCall = (): void => listener(false)
  const onMessage = ({ source, data }: MessageEvent): void => {
    if (source !== child || data !== MARK) return
    child.postMessage(HEARD, '*')
    listener(true)
  }
  watched.set(child, onCall)
  const parent: WatchingWindow = window
  parent[WATCHER] = (caller) => {
    void Promise.resolve().then(() => watched.get(caller)?.())
    return watched.has(caller)
  }
  window.addEventListener('message', onMessage)
  return () => {
    if (watched.get(child) === onCall) watched.delete(child)
    window.removeEventListener('message', onMessage)
  }
}

/** For a watcher of another origin, which a frame's sandbox can make of this very page. The message holds and proves nothing. */
function reportByMessage(watcher: Window): void {
  // Chromium may drop such a watcher's `close()` of a page that has only just arrived.
  window.addEventListener('message', ({ source, data }) => source === watcher && data === HEARD && window.close())
  watcher.postMessage(MARK, '*')
}

/** In a popup or an iframe that has come back, tells the page that opened it. Returns whether that page is watching. */
export function reportToWatcher(): boolean {
  if (!returnedUrl(window)) return false
  return [window.opener, window.parent].some((other: WatchingWindow | null) => {
    try {
      return !!other?.[WATCHER]?.(window)
    } catch {
      if (other) reportByMessage(other)
      return false
    }
  })
}
