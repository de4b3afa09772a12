import { addMissing } from './add-missing.ts'

type Fields = Record<PropertyKey, unknown>

function assign(target: unknown, ...sources: unknown[]): Fields {
  if (target == null) throw new TypeError('Cannot convert undefined or null to object')
  const result: Fields = Object(target)
  for (const source of sources.map((given): Fields => Object(given))) {
    for (const key of [...Object.getOwnPropertyNames(source), ...Object.getOwnPropertySymbols(source)]) {
      if (Object.prototype.propertyIsEnumerable.call(source, key)) result[key] = source[key]
    }
  }
  return result
}

type Test = (item: unknown, index: number, list: ArrayLike<unknown>) => unknown

function findIndex(this: ArrayLike<unknown>, test: Test, self?: unknown): number {
  for (let index = 0; index < this.length; index++) if (test.call(self, this[index], index, this)) return index
  return -1
}

function find(this: ArrayLike<unknown>, test: Test, self?: unknown): unknown {
  return this[findIndex.call(this, test, self)]
}

function includes(this: ArrayLike<unknown>, wanted: unknown, from?: number): boolean {
  const rest: unknown[] = Array.prototype.slice.call(this, from)
  return findIndex.call(rest, (item) => item === wanted || Object.is(item, wanted)) >= 0
}

const stringMethods = {
  includes(this: string, part: string, from?: number): boolean {
    return this.indexOf(part, from) >= 0
  },
  startsWith(this: string, part: string, from = 0): boolean {
    return this.substring(from).indexOf(part) === 0
  },
  endsWith(this: string, part: string, end?: number): boolean {
    const text = this.substring(0, end)
    return text.substring(text.length - String(part).length) === String(part)
  },
}

/** Adds what the remote client uses and Chromium 38 lacks. */
export function addBuiltInsForRemote(): void {
  addMissing(Object, { assign })
  addMissing(Array.prototype, { find, findIndex, includes })
  addMissing(String.prototype, stringMethods)
}
