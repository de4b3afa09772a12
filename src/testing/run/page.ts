// What the kit does for an app that draws into a DOM in this process.
import { setTimeout as sleep } from 'node:timers/promises'

const MAX_TEXT = 400
const UNSEEN = 'script, style, template, [hidden]'

const hasPage = (): boolean => typeof document !== 'undefined'

/**
 * Lets a framework draw, so that no check passes on the screen of the step before. React draws on an immediate, which
 * the virtual clock lets through, and under Jest's jsdom on a timer: one for the render, and one for its effects.
 */
export async function letPageDraw(): Promise<void> {
  if (!hasPage()) return
  await sleep(1)
  await sleep(1)
}

function textsOf(node: Node): string[] {
  if (node.nodeType === node.TEXT_NODE) return [node.textContent ?? '']
  if (node.nodeType !== node.ELEMENT_NODE || (node as Element).matches(UNSEEN)) return []
  // React splits a sentence into several text nodes, whereas the texts of two buttons need a space between them.
  return [' ', ...Array.from(node.childNodes).flatMap(textsOf), ' ']
}

export const pageText = (): string | undefined =>
  hasPage() && document.body ? textsOf(document.body).join('') : undefined

/** One line, in quotes, with no control character left to act on a terminal. */
export function quoteScreen(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim()
  return `"${line.length > MAX_TEXT ? `${line.slice(0, MAX_TEXT)}…` : line}"`
}

/** Gives the function that takes the page back to the address that it has now. A router leaves it elsewhere. */
export function rememberAddress(): () => void {
  if (!hasPage()) return () => {}
  const { href, origin } = location
  return () => {
    if (location.origin === origin) history.replaceState(null, '', href)
    else location.href = href
  }
}
