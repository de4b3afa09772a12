type AbortEvent = { type: 'abort'; target: PlainAbortSignal }
type Listener = ((event: AbortEvent) => void) | { handleEvent(event: AbortEvent): void }

/** It cannot extend `EventTarget`, which has no constructor in the engines that need it. */
class PlainAbortSignal {
  aborted = false
  reason: unknown
  onabort: Listener | null = null
  readonly listeners = new Set<Listener>()

  addEventListener(type: string, listener: Listener | null): void {
    if (type === 'abort' && listener && !this.aborted) this.listeners.add(listener)
  }

  removeEventListener(type: string, listener: Listener): void {
    if (type === 'abort') this.listeners.delete(listener)
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason
  }
}

function deliver(event: AbortEvent, listener: Listener): void {
  try {
    if (typeof listener === 'function') listener.call(event.target, event)
    else listener.handleEvent(event)
  } catch (error) {
    // As with a real event: the error is reported, and the other listeners still run.
    if (typeof setTimeout !== 'function') return console.error(error)
    setTimeout(() => {
      throw error
    })
  }
}

/** `AbortController` for engines that have none. Their `fetch` ignores the signal; `XMLHttpRequest` can obey it. */
export class PlainAbortController {
  readonly signal = new PlainAbortSignal()

  abort(reason: unknown = Object.assign(new Error('The operation was aborted.'), { name: 'AbortError' })): void {
    const { signal } = this
    if (signal.aborted) return
    signal.aborted = true
    signal.reason = reason
    const event = { type: 'abort', target: signal } as const
    if (signal.onabort) deliver(event, signal.onabort)
    signal.listeners.forEach((listener) => deliver(event, listener))
    signal.listeners.clear()
  }
}
