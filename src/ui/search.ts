import type { Provider } from '../../machines/domain/types.ts'

interface Name {
  /** The words of the name, run together. */
  joined: string
  /** That, from the start of each word on. */
  tails: string[]
}

/** Letters that Unicode does not take apart into a plain one and a mark. */
const PLAIN: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', đ: 'd', ð: 'd', ł: 'l', ı: 'i', þ: 'th' }
// Old TVs have no `\p{…}`, so the ranges are spelt out.
const MARKS = /[\u0300-\u036f'\u2019\u02bb\u02bc]/g
const PUNCTUATION = /[^a-z\d\u00c0-\u1fff\u3040-\ufdff]+/

/** Each list of providers is frozen and long-lived, so a name is taken apart once. */
const names = new WeakMap<object, Name & { source: string }>()

const wordsOf = (text: string): string[] =>
  text
    .replace(/[®™©]/g, '')
    .normalize('NFKD')
    .toLowerCase()
    .replace(MARKS, '')
    .replace(/[ßæœøđðłıþ]/g, (letter) => PLAIN[letter] ?? letter)
    .split(PUNCTUATION)
    .filter(Boolean)

function nameOf(provider: Pick<Provider, 'displayName'>): Name {
  const source = provider.displayName
  const known = names.get(provider)
  if (known?.source === source) return known
  const spellings = [source, source.replace(/&/g, ' and ').replace(/\+/g, ' plus ')].map(wordsOf)
  const tails = spellings.flatMap((words) => words.map((_, index) => words.slice(index).join('')))
  const name = { source, joined: tails[0] ?? '', tails }
  names.set(provider, name)
  return name
}

/**
 * The providers whose names hold each word of `text`, whatever the case, accents and punctuation: `att` finds AT&T.
 * The whole name comes first, then names that start with the text, then those with a word that does, then the rest.
 */
export function searchProviders<Listed extends Pick<Provider, 'displayName'>>(
  providers: readonly Listed[],
  text: string,
): Listed[] {
  const words = wordsOf(String(text ?? ''))
  const typed = words.join('')
  if (!typed) return [...providers]
  const ranks: Listed[][] = [[], [], [], []]
  for (const provider of providers) {
    const { joined, tails } = nameOf(provider)
    if (!words.every((word) => tails.some((tail) => tail.includes(word)))) continue
    const fits = [joined === typed, joined.startsWith(typed), tails.some((tail) => tail.startsWith(typed)), true]
    ranks[fits.indexOf(true)]?.push(provider)
  }
  return ranks.flat()
}
