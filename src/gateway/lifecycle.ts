/** Whether an instance should get more requests, and when it has answered those that it has. */
export interface Lifecycle {
  isDraining(): boolean
  /** Counts a request as under way, until the returned function is called. */
  enter(): () => void
  drain(): Promise<void>
}

export function createLifecycle(): Lifecycle {
  const waiters: (() => void)[] = []
  let isDraining = false
  let underWay = 0

  function leave(): void {
    if (--underWay === 0) for (const wake of waiters.splice(0)) wake()
  }

  return {
    isDraining: () => isDraining,
    enter() {
      underWay++
      return leave
    },
    async drain() {
      isDraining = true
      if (underWay) await new Promise<void>((wake) => waiters.push(wake))
    },
  }
}
