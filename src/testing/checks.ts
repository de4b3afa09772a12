const quote = (value: unknown): string => (typeof value === 'string' ? JSON.stringify(value) : String(value))

/** A misspelt name would otherwise leave a step or a check out in silence. */
export function checkNames(where: string, given: readonly unknown[], known: readonly string[]): void {
  if (!Array.isArray(given)) throw new TypeError(`${where} must be an array.`)
  const advice = known.length ? `Use one of: ${known.join(', ')}.` : 'None has been declared.'
  for (const name of given) {
    if (!known.includes(name)) throw new TypeError(`${where} has no ${quote(name)}. ${advice}`)
  }
}

export function checkObject(where: string, given: unknown): asserts given is object {
  if (typeof given !== 'object' || !given) throw new TypeError(`${where} must be an object, not ${quote(given)}.`)
}

export function checkKeys(where: string, given: unknown, known: readonly string[]): void {
  checkObject(where, given)
  checkNames(where, Object.keys(given), known)
}

/** Passes `undefined`, since each function that is required has a message of its own. */
export function checkFunction(name: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'function') throw new TypeError(`${name} must be a function.`)
}

export function checkFunctions(where: string, given: object, known: readonly string[]): void {
  checkKeys(where, given, known)
  for (const [name, value] of Object.entries(given)) checkFunction(`${where}.${name}`, value)
}

export function checkWhole(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${quote(value)}.`)
}

export function checkText(name: string, value: unknown): void {
  if (typeof value !== 'string' || !value) throw new TypeError(`${name} must be a string that is not empty.`)
}

export function checkFlag(name: string, value: unknown): void {
  if (typeof value !== 'boolean') throw new TypeError(`${name} must be true or false, not ${quote(value)}.`)
}
