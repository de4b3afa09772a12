import type { AdobeProvider } from './types.ts'

const STYLE =
  'position:fixed;z-index:2147483647;top:20%;left:50%;transform:translateX(-50%);box-sizing:border-box;width:22em;' +
  'max-width:94%;padding:1.25em;border:1px solid #767676;border-radius:8px;background:#fff;color:#111;' +
  'font:16px/1.4 sans-serif;box-shadow:0 8px 32px rgba(0,0,0,.35)'
const TITLE = 'Choose your TV provider'

function add<Tag extends keyof HTMLElementTagNameMap>(
  parent: Element,
  tag: Tag,
  style: string,
  text = '',
): HTMLElementTagNameMap[Tag] {
  const element = parent.appendChild(document.createElement(tag))
  // A Content Security Policy that forbids style attributes still allows this.
  element.style.cssText = style
  element.textContent = text
  return element
}

/** The picker of a page that has no `displayProviderDialog`. Returns a function that removes it. */
export function showDefaultPicker(
  providers: readonly AdobeProvider[],
  choose: (providerId: string | null) => void,
): () => void {
  const focused = document.activeElement
  const dialog = add(document.body, 'div', STYLE)
  dialog.setAttribute('role', 'dialog')
  dialog.setAttribute('aria-label', TITLE)
  const list = add(add(dialog, 'label', '', TITLE), 'select', 'display:block;width:100%;margin:.75em 0;font:inherit')
  for (const { ID, displayName } of providers) add(list, 'option', '', displayName).value = ID

  const remove = (): void => {
    if (dialog.contains(document.activeElement) && focused instanceof HTMLElement) focused.focus()
    dialog.remove()
  }
  const answer = (providerId: string | null): void => {
    remove()
    choose(providerId)
  }
  add(dialog, 'button', 'font:inherit;margin-right:.5em', 'Continue').onclick = () => answer(list.value || null)
  add(dialog, 'button', 'font:inherit', 'Cancel').onclick = () => answer(null)
  dialog.onkeydown = ({ key }) => {
    if (key === 'Escape') answer(null)
  }
  list.focus()
  return remove
}
