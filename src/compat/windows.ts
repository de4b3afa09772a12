import type { Page } from './page.ts'
import { watchForReturn } from './return-watch.ts'
import { settleWindow } from './settle-window.ts'
import type { AdobeProvider } from './types.ts'

/** A popup or an iframe that holds a provider's page. */
export interface ProviderWindow {
  readonly target: Window
  load(url: string, onReturn: (url: string) => void): void
  /** Stops watching it and leaves it as it is. */
  letGo(): void
  /** `byPage` means that the page cancelled, and so removes its own iframe. */
  close(byPage?: boolean): void
}

const allFrames = (): HTMLIFrameElement[] => Array.from(document.querySelectorAll('iframe'))

interface HoldOptions {
  /** Nobody else has had the window, so no other page can be on its way there. */
  isNew?: boolean
  remove(byPage?: boolean): void
}

function hold(page: Page, target: Window, { isNew, remove }: HoldOptions): ProviderWindow {
  let stopSettling = (): void => {}
  let stopWatching = (): void => {}
  function letGo(): void {
    stopSettling()
    stopWatching()
  }
  return {
    target,
    load(url, onReturn) {
      const navigate = (): void => {
        target.location.replace(url)
        stopWatching = watchForReturn(page, target, onReturn)
      }
      letGo()
      if (isNew) navigate()
      else stopSettling = settleWindow(page, target, navigate)
    },
    letGo,
    close(byPage) {
      letGo()
      remove(byPage)
    },
  }
}

/**
 * Takes the window that the page has made under Adobe's name for it, or else opens a popup. Gives nothing when the
 * browser blocks that.
 */
export function takeLoginWindow(page: Page, provider: AdobeProvider): ProviderWindow | undefined {
  const { iFrameRequired, width, height } = provider
  const framesBefore = allFrames()
  if (iFrameRequired) page.call('createIFrame', width, height)
  const target = iFrameRequired
    ? window.open('', 'mvpdframe', `width=${width},height=${height}`)
    : window.open('', 'mvpdwindow')
  if (!target) return undefined

  const frame = allFrames().find(({ contentWindow }) => contentWindow === target)
  const remove = (byPage?: boolean): void => {
    if (!frame) target.close()
    else if (!target.closed) target.location.replace('about:blank')
    if (byPage || !iFrameRequired) return
    if (page.defines('destroyIFrame')) page.call('destroyIFrame')
    // An iframe of the page's own markup is needed again for the next login.
    else if (frame && !framesBefore.includes(frame)) frame.remove()
  }
  return hold(page, target, { remove })
}

/** Gives nothing in a document that is no longer shown. */
export function openHiddenFrame(page: Page): ProviderWindow | undefined {
  const frame = document.createElement('iframe')
  frame.style.display = 'none'
  document.body.appendChild(frame)
  return frame.contentWindow
    ? hold(page, frame.contentWindow, { isNew: true, remove: () => frame.remove() })
    : undefined
}

/** Loads `url` anew, also where only its fragment differs from the page's. */
export function reloadAt(url: string): void {
  const isThisPage = url.split('#')[0] === location.href.split('#')[0]
  if (url !== location.href) location.assign(url)
  if (isThisPage) location.reload()
}
