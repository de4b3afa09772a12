import type { Provider } from 'tve-enabler'
import { searchProviders } from 'tve-enabler/ui'
import { reveal } from '../../inspect/view/dom.ts'
import { button, element, isWebUrl, type View } from './ui.ts'

/** Rows are made a batch at a time as the list is scrolled, so a keystroke costs the same however many match. */
const BATCH = 30
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 }

let pickers = 0

/** A search field over a list of providers. `choose` gets the id, or `null` for a cancel. */
export function pickerView(providers: readonly Provider[], choose: (providerId: string | null) => void): View {
  const id = `picker-${++pickers}`
  const search = element('input', {
    role: 'combobox',
    placeholder: 'Search',
    autocomplete: 'off',
    spellcheck: 'false',
    'aria-label': 'Search providers',
    'aria-controls': id,
    'aria-expanded': 'true',
    'aria-autocomplete': 'list',
    'data-first': '',
  })
  const list = element('div', { id, class: 'providers', role: 'listbox', 'aria-label': 'Providers', tabindex: '-1' })
  const count = element('p', { class: 'count', role: 'status' })
  let matches = providers
  let active = 0

  function addRows(): void {
    const first = list.children.length
    matches.slice(first, first + BATCH).forEach((provider, offset) => {
      const row = element(
        'div',
        {
          id: `${id}-${first + offset}`,
          role: 'option',
          'aria-posinset': String(first + offset + 1),
          'aria-setsize': String(matches.length),
        },
        isWebUrl(provider.logoUrl) ? element('img', { alt: '', loading: 'lazy', src: provider.logoUrl }) : '',
        element('span', {}, provider.displayName),
      )
      row.addEventListener('click', () => choose(provider.id))
      list.append(row)
    })
  }

  function activate(index: number): void {
    list.children[active]?.removeAttribute('aria-selected')
    active = Math.max(0, Math.min(matches.length - 1, index))
    if (active >= list.children.length) addRows()
    const row = list.children[active]
    if (!row) return search.removeAttribute('aria-activedescendant')
    row.setAttribute('aria-selected', 'true')
    search.setAttribute('aria-activedescendant', row.id)
    reveal(list, row, 0)
  }

  function filter(): void {
    matches = searchProviders(providers, search.value)
    const noun = matches.length === 1 ? 'provider' : 'providers'
    count.textContent = matches.length ? `${matches.length.toLocaleString('en')} ${noun}` : 'No provider has that name.'
    list.replaceChildren()
    activate(0)
  }

  search.addEventListener('input', filter)
  search.addEventListener('keydown', (event) => {
    if (event.isComposing) return
    const [step, provider] = [STEPS[event.key], matches[active]]
    // Up from the first row is left to a TV's remote, which moves on to Cancel.
    if (step && (step > 0 || active > 0)) activate(active + step)
    else if (event.key === 'Enter' && provider) choose(provider.id)
    else return
    event.preventDefault()
  })
  list.addEventListener('scroll', () => {
    if (list.scrollTop + 2 * list.clientHeight >= list.scrollHeight) addRows()
  })
  filter()

  const heading = element(
    'div',
    { class: 'heading' },
    element('h3', {}, 'TV provider'),
    button('Cancel', () => choose(null)),
  )
  return { node: element('div', { class: 'view picker' }, heading, search, count, list) }
}
