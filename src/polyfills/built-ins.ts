// The app's other code will call these too, so each follows the standard beyond what XState asks of it.

type Mapper = (value: unknown, index: number, array: unknown) => unknown

/** Plain assignment would treat the key `__proto__` as a change of prototype. */
const setOwn = (target: object, key: PropertyKey, value: unknown): object =>
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true })

function flattenInto(result: unknown[], source: unknown, depth: number): unknown[] {
  Array.prototype.forEach.call(source, (item: unknown) => {
    if (depth >= 1 && Array.isArray(item)) flattenInto(result, item, depth - 1)
    else result.push(item)
  })
  return result
}

export const objectFunctions = {
  values: (object: Record<string, unknown>): unknown[] => Object.keys(object).map((key) => object[key]),
  entries: (object: Record<string, unknown>): unknown[] => Object.keys(object).map((key) => [key, object[key]]),
  fromEntries(entries: Iterable<[PropertyKey, unknown]>): object {
    const result = {}
    for (const entry of entries) setOwn(result, entry[0], entry[1])
    return result
  },
  // Compilers call this where they lower an object spread.
  getOwnPropertyDescriptors(object: object): object {
    const result = {}
    for (const key of Reflect.ownKeys(Object(object))) setOwn(result, key, Object.getOwnPropertyDescriptor(object, key))
    return result
  },
}

export const arrayMethods = {
  flat(this: unknown, depth = 1): unknown[] {
    return flattenInto([], this, depth)
  },
  flatMap(this: unknown, map: Mapper, thisArg?: unknown): unknown[] {
    return flattenInto([], Array.prototype.map.call(this, map, thisArg), 1)
  },
}

export const promiseMethods = {
  finally(this: Promise<unknown>, onSettled?: () => unknown): Promise<unknown> {
    if (typeof onSettled !== 'function') return this.then()
    const runThen = (passOn: () => unknown): Promise<unknown> => Promise.resolve(onSettled()).then(passOn)
    return this.then(
      (value) => runThen(() => value),
      (error) => runThen(() => Promise.reject(error)),
    )
  },
}
