/** The language's built-ins that came after Chromium 53, by owner. The versions are from MDN's compatibility data. */
export const LATER_BUILT_INS = {
  globalThis: `AggregateError AsyncDisposableStack Atomics BigInt BigInt64Array BigUint64Array DisposableStack
    FinalizationRegistry Float16Array Iterator SharedArrayBuffer SuppressedError Temporal WeakRef WebAssembly globalThis`,
  Array: 'fromAsync',
  'Array.prototype': 'at findLast findLastIndex flat flatMap toReversed toSorted toSpliced values with',
  Error: 'isError',
  JSON: 'isRawJSON rawJSON',
  Map: 'groupBy',
  'Map.prototype': 'getOrInsert getOrInsertComputed',
  Math: 'f16round sumPrecise',
  Object: 'entries fromEntries getOwnPropertyDescriptors groupBy hasOwn values',
  Promise: 'allSettled any try withResolvers',
  'Promise.prototype': 'finally',
  RegExp: 'escape',
  'Set.prototype': 'difference intersection isDisjointFrom isSubsetOf isSupersetOf symmetricDifference union',
  'String.prototype': 'at isWellFormed matchAll padEnd padStart replaceAll toWellFormed trimEnd trimStart',
  'Symbol.prototype': 'description',
  Uint8Array: 'fromBase64 fromHex',
  'Uint8Array.prototype': 'setFromBase64 setFromHex toBase64 toHex',
  'Uint8Array.prototype.__proto__': 'at findLast findLastIndex toReversed toSorted with',
  '[].keys().__proto__.__proto__': 'drop every filter find flatMap forEach includes join map reduce some take toArray',
}

export const LATER_WEB_GLOBALS =
  'AbortController AbortSignal BroadcastChannel queueMicrotask reportError structuredClone'

export const words = (list: string): string[] => list.split(/\s+/)

const removing = (owner: string, names: string): string =>
  words(names)
    .map((name) => `delete ${owner === 'globalThis' ? 'self' : owner}.${name};`)
    .join('')

/** A script that deletes those built-ins, so that the polyfills can be compared with them in one engine. */
export const BACK_TO_CHROMIUM_53 = `
  ${Object.entries(LATER_BUILT_INS)
    .map(([owner, names]) => removing(owner, names))
    .join('\n')}
  ${removing('globalThis', LATER_WEB_GLOBALS)}
`
