/**
 * Adds what XState and this package use and TV engines from Chromium 53 on may lack. Import it before anything else.
 * It replaces nothing that the engine has.
 *
 * @module
 */
import { PlainAbortController } from './polyfills/abort-controller.ts'
import { addMissing } from './polyfills/add-missing.ts'
import { arrayMethods, objectFunctions, promiseMethods } from './polyfills/built-ins.ts'

function findGlobal(): object {
  if (typeof globalThis === 'object') return globalThis
  if (typeof self === 'object') return self
  // An old engine that an app embeds has no name for it, and no content security policy to forbid this.
  return Function('return this')()
}

const root = findGlobal()
const ignore = (): void => {}
/** XState reads `console.log` as it loads. */
const silentConsole = { debug: ignore, log: ignore, info: ignore, warn: ignore, error: ignore }

addMissing(root, { globalThis: root, AbortController: PlainAbortController, console: silentConsole })
addMissing(Object, objectFunctions)
addMissing(Array.prototype, arrayMethods)
addMissing(Promise.prototype, promiseMethods)
