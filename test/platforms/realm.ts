import { createContext, runInContext } from 'node:vm'

/** The `AbortController` of React Native and of Chromium 66 to 97, whose signal has no `reason` or `throwIfAborted`. */
export class EarlyAbortController {
  readonly signal = Object.assign(new EventTarget(), { aborted: false })

  abort() {
    if (this.signal.aborted) return
    this.signal.aborted = true
    this.signal.dispatchEvent(new Event('abort'))
  }
}

/** A JavaScript world of its own, with the language, `self` and `globals`, but nothing of the web or of Node. */
export function createRealm(globals: object, ...scripts: string[]) {
  const context = createContext({ ...globals })
  const run = (script: string) => runInContext(script, context)
  for (const script of ['var self = this', ...scripts]) run(script)
  return run
}
