import type { Clock } from '../index.ts'
import type { AdobeCallbacks, AdobeErrorEvent } from './types.ts'

export type ErrorHandler = string | ((event: AdobeErrorEvent) => void)

/** The page's own code, and the timers and listeners kept on its behalf. After `close`, none of it is called. */
export interface Page {
  readonly clock: Clock
  readonly errorHandlers: Set<ErrorHandler>
  defines(name: keyof AdobeCallbacks): boolean
  call<Name extends keyof AdobeCallbacks>(name: Name, ...args: Parameters<Required<AdobeCallbacks>[Name]>): void
  /** Runs the page's code. What it throws reaches `window.onerror`, and stops nothing here. */
  guard(run: () => void): void
  emit(event: AdobeErrorEvent): void
  /** For a fault in the page's set-up, which its developer must see even with no handler bound. */
  complain(errorId: 'USAGE' | 'UNSUPPORTED', message: string, level?: 'warning' | 'error'): void
  /** Returns a function that cancels the timer. */
  after(ms: number, run: () => void): () => void
  listen<Type extends keyof WindowEventMap>(type: Type, listener: (event: WindowEventMap[Type]) => void): void
  /** Calls `listener` when the viewer comes back to this tab or window. */
  onForeground(listener: () => void): void
  close(): void
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

/** Calls the global function at a path such as `player.onError`, if there is one. */
function callGlobal(path: string, args: readonly unknown[]): void {
  let owner: unknown
  let value: unknown = window
  for (const name of path.split('.')) {
    owner = value
    value = Reflect.get(Object(owner), name)
  }
  if (typeof value === 'function') value.apply(owner, args)
}

export function createPage(clock: Clock): Page {
  const releases = new Set<() => void>()
  let isClosed = false

  const page: Page = {
    clock,
    errorHandlers: new Set(),
    defines: (name) => typeof Reflect.get(window, name) === 'function',
    call: (name, ...args) => page.guard(() => callGlobal(name, args)),
    guard(run) {
      try {
        if (!isClosed) run()
      } catch (error) {
        page.after(0, () => {
          throw error
        })
      }
    },
    emit(event) {
      for (const handler of Array.from(page.errorHandlers)) {
        page.guard(() => (typeof handler === 'string' ? callGlobal(handler, [{ ...event }]) : handler({ ...event })))
      }
    },
    complain(errorId, message, level = 'error') {
      console[level === 'error' ? 'error' : 'warn'](`tve-enabler: ${message}`)
      // Pages bind their handlers after their first calls too.
      page.after(0, () => page.emit({ errorId, level, message }))
    },
    after(ms, run) {
      const cancel = (): void => {
        releases.delete(cancel)
        clock.clearTimeout(id)
      }
      const id = clock.setTimeout(() => {
        const isDue = releases.delete(cancel)
        if (isDue && !isClosed) run()
      }, ms)
      releases.add(cancel)
      return cancel
    },
    listen(type, listener) {
      window.addEventListener(type, listener)
      releases.add(() => window.removeEventListener(type, listener))
    },
    onForeground(listener) {
      const onChange = (): void => {
        if (!document.hidden) listener()
      }
      page.listen('focus', onChange)
      document.addEventListener('visibilitychange', onChange)
      releases.add(() => document.removeEventListener('visibilitychange', onChange))
    },
    close() {
      isClosed = true
      releases.forEach((release) => release())
    },
  }
  return page
}
