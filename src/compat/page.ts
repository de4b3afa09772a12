import type { AnyStateMachine, EventFromLogic, InputFrom } from 'xstate'
import type { Clock } from '../index.ts'
import { runChart, type RunningChart } from './run-chart.ts'
import type { AdobeCallbacks, AdobeErrorEvent } from './types.ts'

export type ErrorHandler = string | ((event: AdobeErrorEvent) => void)

/** An answer to which a page's usual reply, `getAuthentication`, would bring the same answer for ever. */
export type LoopingAnswer = 'refusal' | 'deadEnd'

/** The page's own code, and the charts, timers and listeners kept on its behalf. After `close`, none of it is called. */
export interface Page {
  readonly clock: Clock
  readonly errorHandlers: Set<ErrorHandler>
  defines(name: keyof AdobeCallbacks): boolean
  call<Name extends keyof AdobeCallbacks>(name: Name, ...args: Parameters<Required<AdobeCallbacks>[Name]>): void
  /** Runs the page's code. What it throws reaches `window.onerror`, and stops nothing here. */
  guard(run: () => void): void
  /** Runs `tell`, during which `isHearing` gives `answer`. */
  answer(answer: LoopingAnswer | undefined, tell: () => void): void
  isHearing(answer: LoopingAnswer): boolean
  emit(event: AdobeErrorEvent): void
  /** For a fault in the page's set-up, which its developer must see even with no handler bound. */
  complain(errorId: 'USAGE' | 'UNSUPPORTED', message: string, level?: 'warning' | 'error'): void
  /** Runs `run` in the next task. */
  later(run: () => void): void
  /** Runs a chart on the page's clock. `lastEvent` lets it tidy up before it is stopped. */
  start<Machine extends AnyStateMachine>(
    build: () => Machine,
    input: InputFrom<Machine>,
    lastEvent?: EventFromLogic<Machine>,
  ): RunningChart<Machine>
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
  let hearing: LoopingAnswer | undefined

  const page: Page = {
    clock,
    errorHandlers: new Set(),
    defines: (name) => typeof Reflect.get(window, name) === 'function',
    call: (name, ...args) => page.guard(() => callGlobal(name, args)),
    guard(run) {
      try {
        if (!isClosed) run()
      } catch (error) {
        page.later(() => {
          throw error
        })
      }
    },
    answer(answer, tell) {
      hearing = answer
      tell()
      hearing = undefined
    },
    isHearing: (answer) => hearing === answer,
    emit(event) {
      for (const handler of Array.from(page.errorHandlers)) {
        page.guard(() => (typeof handler === 'string' ? callGlobal(handler, [{ ...event }]) : handler({ ...event })))
      }
    },
    complain(errorId, message, level = 'error') {
      console[level === 'error' ? 'error' : 'warn'](`tve-enabler: ${message}`)
      // Pages bind their handlers after their first calls too.
      page.later(() => page.emit({ errorId, level, message }))
    },
    later(run) {
      const cancel = (): void => clock.clearTimeout(id)
      const id = clock.setTimeout(() => {
        releases.delete(cancel)
        if (!isClosed) run()
      }, 0)
      releases.add(cancel)
    },
    start(build, input, lastEvent) {
      const chart = runChart(build, { input, clock, lastEvent })
      releases.add(chart.stop)
      return chart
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
