const quote = (value: unknown): string => (typeof value === 'string' ? JSON.stringify(value) : String(value))

/** A misspelt name would otherwise leave a step or a check out in silence. */
export function checkNames(where: string, given: readonly unknown[], known: readonly string[]): void {
  if (!Array.isArray(given)) throw new TypeError(`${where} must be an array.`)
  for (const name of given) {
    if (!known.includes(name)) throw new TypeError(`${where} has no ${quote(name)}. Use one of: ${known.join(', ')}.`)
  }
}

export function checkKeys(where: string, given: unknown, known: readonly string[]): void {
  if (typeof given !== 'object' || !given) throw new TypeError(`${where} must be an object, not ${quote(given)}.`)
  checkNames(where, Object.keys(given), known)
}

export function checkFunctions(where: string, given: object, known: readonly string[]): void {
  checkKeys(where, given, known)
  for (const [name, value] of Object.entries(given)) {
    if (value !== undefined && typeof value !== 'function') throw new TypeError(`${where}.${name} must be a function.`)
  }
}

export function checkWhole(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${quote(value)}.`)
}

export function checkText(name: string, value: unknown): void {
  if (typeof value !== 'string' || !value) throw new TypeError(`${name} must be a string that is not empty.`)
}
