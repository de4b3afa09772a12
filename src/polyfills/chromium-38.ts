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

/** Adds what the remote client uses and Chromium 38 lacks. */
export const addBuiltInsForRemote = (): void => addMissing(Object, { assign })
