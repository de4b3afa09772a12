import { mountInspector } from 'tve-enabler/inspect'
import { expect, onTestFinished } from 'vitest'

export const eventually = (read) => expect.poll(read, { interval: 5, timeout: 20_000 })

export function mount(options) {
  const parent = document.body.appendChild(document.createElement('div'))
  const { unmount } = mountInspector(parent, options)
  onTestFinished(unmount)
  onTestFinished(() => localStorage.clear())
  const root = parent.querySelector('tve-inspector').shadowRoot
  const all = (selector) => [...root.querySelectorAll(selector)]
  const texts = (selector) => all(selector).map((node) => node.textContent)
  return {
    parent,
    unmount,
    all,
    texts,
    lit: () => all('.active:not(.compound):not(.parallel) .name').map((node) => node.textContent),
    tab: () => texts('[role=tab][aria-selected=true]')[0],
    sentence: () => texts('.summary')[0],
    troubles: () => texts('.summary.trouble'),
    lines: () => all('[role=option]').map((row) => row.textContent.replace(/^\S* /, '').trim()),
    filter(text) {
      const [input] = all('input[type=search]')
      input.value = text
      input.dispatchEvent(new Event('input'))
    },
    click: (name) =>
      all('button')
        .find((button) => button.textContent.includes(name))
        .click(),
    press: (selector, key) => all(selector)[0].dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true })),
    choose(file) {
      const [input] = all('input[type=file]')
      Object.defineProperty(input, 'files', { value: [file], configurable: true })
      input.dispatchEvent(new Event('change'))
    },
  }
}
