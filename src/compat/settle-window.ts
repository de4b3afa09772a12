import type { Page } from './page.ts'

const LOOK_INTERVAL_MS = 10
/** For an engine that keeps the same document when it loads `about:blank`. */
const GIVE_UP_MS = 3000

/** Gives nothing for a window of another origin. */
function documentOf(target: Window): Document | undefined {
  try {
    return target.document
  } catch {
    return undefined
  }
}

/**
 * Calls `onSettled` once `target` can take a URL without losing it, unless the returned function is called first.
 *
 * Chromium silently drops a navigation that starts just as a page of another site replaces the window's document, and
 * Adobe's samples open their window on such a page. No script can see that page coming. So the window is sent to
 * `about:blank`, and either that or the coming page ends the wait.
 */
export function settleWindow(page: Page, target: Window, onSettled: () => void): () => void {
  const before = documentOf(target)
  let cancelLook = (): void => {}
  const cancelGivingUp = page.after(GIVE_UP_MS, finish)

  function stop(): void {
    cancelLook()
    cancelGivingUp()
  }
  function finish(): void {
    stop()
    onSettled()
  }
  function look(): void {
    if (target.closed) stop()
    else if (before && documentOf(target) === before) cancelLook = page.after(LOOK_INTERVAL_MS, look)
    else finish()
  }

  if (before) target.location.replace('about:blank')
  look()
  return stop
}
