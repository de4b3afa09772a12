import { isSameData } from './same-data.ts'
import type { Snapshot } from './types.ts'

export function deepFreeze<Value>(value: Value): Value {
  if (value && typeof value === 'object' && !Object.isFrozen(value)) {
    for (const key in Object.freeze(value)) deepFreeze(value[key as keyof Value])
  }
  return value
}

/** Keeps the same object until something in it changes, so that a UI can compare by identity. */
export function nextSnapshot(held: Snapshot, next: Snapshot): Snapshot {
  const isSame =
    'providers' in held && 'providers' in next
      ? held.providers === next.providers
      : held.status === next.status && isSameData(held, next)
  return isSame ? held : deepFreeze(next)
}
