/** What a viewer could reach: nothing behind a modal, and nothing hidden. */
const reachable = (selector) =>
  [...document.querySelectorAll(selector)].filter((element) => !element.closest('[inert], [hidden]'))

export function button(label) {
  const found = reachable('button, a').find(({ textContent }) => textContent.trim() === label)
  if (!found) throw new Error(`There is no "${label}" to press.`)
  return found
}

export const press = (label) => button(label).click()

export const shows = (text, selector = 'body') =>
  reachable(selector).some(({ textContent }) => textContent.search(text) >= 0)

export const video = () => document.querySelector('video')

/** Whether each of these channels that the page lists has the padlock that it should. */
export const padlocksFit = (channels) =>
  channels.every(({ resource, locked }) => {
    const row = document.querySelector(`li[data-channel="${resource}"]`)
    return !row || row.textContent.includes('🔒') === locked
  })
