import { MAX_DELAY_MS } from './clock.ts'

/** Quotes a caller's text for a message, with control characters escaped. */
export const quote = (value: unknown): string => JSON.stringify(value) ?? String(value)

export function unknownName(kind: string, name: unknown, known: Iterable<string>): TypeError {
  const names = [...known]
  const choices = names.slice(0, 20).map(quote).join(', ') + (names.length > 20 ? ', …' : '')
  return new TypeError(`The sandbox has no ${kind} ${quote(name)}. Use one of: ${choices}.`)
}

export function lookUp<T>(kind: string, entries: ReadonlyMap<string, T>, name: string): T {
  const entry = entries.get(name)
  if (entry === undefined) throw unknownName(kind, name, entries.keys())
  return entry
}

export function checkOneOf(kind: string, name: string, known: readonly string[]): void {
  if (!known.includes(name)) throw unknownName(kind, name, known)
}

export function checkKeys(kind: string, object: object, known: readonly string[]): void {
  if (typeof object !== 'object' || object === null) {
    throw new TypeError(`Each ${kind} belongs in an object, not in ${quote(object)}.`)
  }
  for (const key of Object.keys(object)) checkOneOf(kind, key, known)
}

export function checkTexts(name: string, list: readonly string[]): readonly string[] {
  if (Array.isArray(list) && list.every((item) => typeof item === 'string')) return list
  throw new TypeError(`${name} must be an array of strings, not ${quote(list)}.`)
}

export function checkFlag(name: string, value: boolean): boolean {
  if (typeof value === 'boolean') return value
  throw new TypeError(`${name} must be true or false, not ${quote(value)}.`)
}

export function checkWhole(name: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`
  throw new RangeError(
    `${name} must be a whole number ${range}, not ${typeof value === 'number' ? value : quote(value)}.`,
  )
}

export const checkDelay = (name: string, ms: number): number => checkWhole(name, ms, 0, MAX_DELAY_MS)

export function checkFetchApi(user: string): void {
  if (typeof Request === 'function' && typeof Response === 'function') return
  throw new TypeError(
    `${user} needs Request and Response, which this environment lacks. Under jsdom, use createSandbox with its http, ` +
      'login and activate, or run this test file in the node environment.',
  )
}
