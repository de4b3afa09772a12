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

/** What React Native and some TVs lack, whatever their age. */
export const OPTIONAL_WEB_GLOBALS = 'atob btoa URL URLSearchParams TextEncoder TextDecoder crypto'

export const words = (list: string): string[] => list.split(/\s+/)

export const removing = (owner: string, names: string): string =>
  words(names)
    .map((name) => `delete ${owner === 'globalThis' ? 'self' : owner}.${name};`)
    .join('')

/** A script that takes a current engine back to Chromium 53, as far as a script can. */
export const BACK_TO_CHROMIUM_53 = `
  ${Object.entries(LATER_BUILT_INS)
    .map(([owner, names]) => removing(owner, names))
    .join('\n')}
  ${removing('globalThis', LATER_WEB_GLOBALS)}
  if (self.Navigator) delete Navigator.prototype.locks;
  if (self.Crypto) delete Crypto.prototype.randomUUID;
  (function (fetch, sort) {
    // Until Chromium 66, fetch knew no signal.
    if (fetch) self.fetch = (url, init) => fetch(url, Object.assign({}, init, { signal: undefined }));
    // Until Chromium 70, sorting more than ten items could swap equal ones.
    Array.prototype.sort = function (compare) { return sort.call(this.length > 10 ? this.reverse() : this, compare) };
  })(self.fetch, Array.prototype.sort);
`
