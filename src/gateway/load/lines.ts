import { abortable } from '../../../adapters/pass/timing.ts'

/** Queues in this instance's memory, by name, each of which lets one caller at a time to its front. */
export interface Lines {
  /** Runs `work` when all who came earlier have finished or left. */
  atFront(name: string, signal: AbortSignal, work: () => Promise<void>): Promise<void>
  /** In all of them. */
  size(): number
}

export function createLines(): Lines {
  const lines = new Map<string, Set<() => void>>()
  let size = 0

  return {
    size: () => size,
    atFront: (name, signal, work) =>
      abortable(signal, (resolve, reject) => {
        const line = lines.get(name) ?? new Set()
        const begin = (): void => void work().then(resolve, reject)
        lines.set(name, line.add(begin))
        size++
        if (line.size === 1) begin()
        return () => {
          const [front] = line
          if (!line.delete(begin)) return
          size--
          const [next] = line
          if (!next) lines.delete(name)
          else if (front === begin) next()
        }
      }),
  }
}
