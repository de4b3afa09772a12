// What React Native adds to Hermes before an app starts, as far as the package needs it.
import { AbortController } from 'abort-controller/dist/abort-controller'

const ignore = () => {}
Object.assign(globalThis, { AbortController, window: globalThis, self: globalThis })
globalThis.navigator = { product: 'ReactNative' }
globalThis.console = { assert: ignore, log: ignore, warn: ignore, error: ignore }
