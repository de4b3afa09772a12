import type { Metadata, Profile } from './types.ts'

/** Real attributes have a level or two. Thousands would overflow the stack of whatever copies or stores them. */
const MAX_ATTRIBUTE_DEPTH = 32

const fitsDepth = (value: unknown, levels: number): boolean =>
  typeof value !== 'object' ||
  value === null ||
  (levels > 0 && Object.values(value).every((child) => fitsDepth(child, levels - 1)))

/** Leaves out each attribute whose value is nested too deeply, so that the viewer is still signed in. */
export const withoutDeepAttributes = <Attribute>(attributes: Record<string, Attribute>): Record<string, Attribute> =>
  // The `{ value, state }` around each value is not counted.
  Object.fromEntries(Object.entries(attributes).filter(([, entry]) => fitsDepth(entry, MAX_ATTRIBUTE_DEPTH + 1)))

/** What `getMetadata` reads off a profile. */
export function readAttribute({ attributes, expiresAt }: Profile, key: string): Metadata | null {
  // What an object inherits, such as `constructor`, has no `value`.
  const attribute = key === 'TTL_AUTHN' ? { value: expiresAt } : attributes[key]
  return attribute?.value === undefined ? null : { value: attribute.value, encrypted: attribute.state === 'enc' }
}
