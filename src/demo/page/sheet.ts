import { button, element, find, focusWithin, isWebUrl } from './ui.ts'

/** The phone's browser, which slides over its app. */
export interface Sheet {
  node: HTMLElement
  /** Shows `page`, and calls `onDismiss` if the viewer closes the sheet. */
  open(address: string, page: HTMLElement, onDismiss: () => void): void
  /** Loads a web page into the open sheet, and reports each URL that it lands on. */
  visit(url: string, onLoad?: (url: string) => void): void
  close(): void
}

/** Loads a page as a web view does. All of the demo is on one origin, so the frame's URL can be read. */
export function webView(url: string, onLoad: (url: string, page: Document) => void): HTMLIFrameElement {
  const frame = element('iframe', { title: 'Browser', ...(isWebUrl(url) && { src: url }) })
  frame.addEventListener(
    'load',
    () => frame.contentDocument && onLoad(frame.contentDocument.URL, frame.contentDocument),
  )
  return frame
}

/** `covered` returns what the sheet lies over, which the keyboard must not reach meanwhile. */
export function createSheet(covered: () => HTMLElement): Sheet {
  const addressBar = element('span', { class: 'address' })
  const body = element('div', { class: 'content', tabindex: '-1' })
  const bar = element('header', {}, addressBar, button('Close', dismiss))
  const node = element('div', { class: 'sheet', role: 'dialog', 'aria-label': 'Browser', hidden: '' }, bar, body)
  let dismissed: (() => void) | undefined

  const showAddress = (url: string): void => void (addressBar.textContent = url.replace(/^https?:\/\/|[?#].*/g, ''))
  const closeOnEscape = ({ key }: KeyboardEvent): void => void (key === 'Escape' && dismiss())

  function dismiss(): void {
    const onDismiss = dismissed
    close()
    onDismiss?.()
  }

  function close(): void {
    const hadFocus = node.contains(document.activeElement)
    dismissed = undefined
    node.hidden = true
    body.replaceChildren()
    covered().inert = false
    if (hadFocus) focusWithin(find('.content', covered()))
  }

  node.addEventListener('keydown', closeOnEscape)

  return {
    node,
    open(address, page, onDismiss) {
      dismissed?.()
      dismissed = onDismiss
      showAddress(address)
      body.replaceChildren(page)
      node.hidden = false
      covered().inert = true
      // The viewer may have come from the TV, which on a narrow page is out of the phone's sight.
      node.scrollIntoView({ block: 'nearest' })
      focusWithin(body)
    },
    visit(url, onLoad) {
      const frame = webView(url, (landed, page) => {
        showAddress(landed)
        page.addEventListener('keydown', closeOnEscape)
        // The pages are sized for a real phone, and this one is smaller.
        page.documentElement.style.fontSize = '13px'
        if (node.contains(document.activeElement)) page.querySelector<HTMLElement>('[autofocus]')?.focus()
        onLoad?.(landed)
      })
      const hadFocus = node.contains(document.activeElement)
      body.replaceChildren(frame)
      if (hadFocus) frame.focus()
    },
    close,
  }
}
