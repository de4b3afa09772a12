/**
 * Adds what XState and this package use and TV engines from Chromium 53 on may lack. Import it before anything else.
 * It replaces nothing that the engine has.
 *
 * @module
 */
import { PlainAbortController } from './polyfills/abort-controller.ts'
import { arrayMethods, objectFunctions, promiseMethods } from './polyfills/built-ins.ts'

function addMissing(target: object, members: Record<string, unknown>): void {
  for (const name of Object.keys(members)) {
    // Not enumerable, like the real ones: TV apps are full of `for (i in array)`.
    if (!(name in target)) {
      Object.defineProperty(target, name, { value: members[name], writable: true, configurable: true })
    }
  }
}

const root = typeof globalThis === 'object' ? globalThis : self

addMissing(root, { globalThis: root, AbortController: PlainAbortController })
addMissing(Object, objectFunctions)
addMissing(Array.prototype, arrayMethods)
addMissing(Promise.prototype, promiseMethods)
