/** `Promise.withResolvers`, which Node 20 lacks. */
export function deferred() {
  let resolve
  return { promise: new Promise((settle) => (resolve = settle)), resolve }
}
