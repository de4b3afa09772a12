/** Listens until the returned function is called. A server or a native app has no such target, and nothing happens. */
export function listen(
  target: Partial<EventTarget> | undefined,
  handlers: Record<string, (event: Event) => void>,
): () => void {
  const entries = Object.entries(handlers)
  for (const [type, handler] of entries) target?.addEventListener?.(type, handler)
  return () => entries.forEach(([type, handler]) => target?.removeEventListener?.(type, handler))
}
