import type { ProviderWindow } from '../../machines/drop-in/provider-page.ts'
import type { Page } from './page.ts'
import { listenForReturn, returnedUrl } from './return-watch.ts'
import type { AdobeProvider } from './types.ts'

/** Where a window was sent to end. It stands in for a URL that cannot be read. */
type EndUrl = () => string

const allFrames = (): HTMLIFrameElement[] => Array.from(document.querySelectorAll('iframe'))

/** Gives nothing for a window of another origin. */
function documentOf(target: Window): Document | undefined {
  try {
    return target.document
  } catch {
    return undefined
  }
}

/** Gives nothing when the browser blocks it. Some engines throw for a frame's sandbox. */
function openWindow(name: string, features?: string): Window | undefined {
  try {
    return (features ? window.open('', name, features) : window.open('', name)) ?? undefined
  } catch {
    return undefined
  }
}

function hold(target: Window, endUrl: EndUrl, close: ProviderWindow['close']): ProviderWindow {
  let reportedUrl: string | undefined
  return {
    id: target,
    isClosed: () => target.closed,
    shownDocument: () => documentOf(target),
    load: (url) => target.location.replace(url),
    returnedUrl: () => returnedUrl(target) ?? reportedUrl,
    onCall: (listener) =>
      listenForReturn(target, (isUnreadable) => {
        if (isUnreadable) reportedUrl = endUrl()
        listener()
      }),
    focus: () => target.focus(),
    close,
  }
}

/** Takes the window that the page has made under Adobe's name for it, or else opens a popup. */
export function takeLoginWindow(page: Page, provider: AdobeProvider, endUrl: EndUrl): ProviderWindow | undefined {
  const { iFrameRequired, width, height } = provider
  const framesBefore = allFrames()
  if (iFrameRequired) page.call('createIFrame', width, height)
  const target = iFrameRequired ? openWindow('mvpdframe', `width=${width},height=${height}`) : openWindow('mvpdwindow')
  if (!target) return undefined

  const frame = allFrames().find(({ contentWindow }) => contentWindow === target)
  return hold(target, endUrl, (keepsFrame) => {
    if (!frame) target.close()
    else if (!target.closed) target.location.replace('about:blank')
    if (keepsFrame || !iFrameRequired) return
    if (page.defines('destroyIFrame')) page.call('destroyIFrame')
    // An iframe of the page's own markup is needed again for the next login.
    else if (frame && !framesBefore.includes(frame)) frame.remove()
  })
}

export function openLogoutPopup(endUrl: EndUrl): ProviderWindow | undefined {
  const target = openWindow('_blank')
  // Nobody else has had this window, so no other page can be on its way there.
  return target && { ...hold(target, endUrl, () => target.close()), shownDocument: () => undefined }
}

/** The iframe joins the document only when it has a page to load. */
export function hiddenFrame(): ProviderWindow {
  const frame = document.createElement('iframe')
  frame.style.display = 'none'
  return {
    id: frame,
    isClosed: () => !frame.contentWindow,
    shownDocument: () => undefined,
    load: (url) => document.body.appendChild(frame).contentWindow?.location.replace(url),
    returnedUrl: () => (frame.contentWindow ? returnedUrl(frame.contentWindow) : undefined),
    onCall: (listener) => (frame.contentWindow ? listenForReturn(frame.contentWindow, listener) : () => {}),
    focus() {},
    close: () => frame.remove(),
  }
}

/** Loads `url` anew, also where only its fragment differs from the page's. */
export function reloadAt(url: string): void {
  const isThisPage = url.split('#')[0] === location.href.split('#')[0]
  if (url !== location.href) location.assign(url)
  if (isThisPage) location.reload()
}
