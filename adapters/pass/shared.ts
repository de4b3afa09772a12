type Request<Result> = (signal: AbortSignal) => Promise<Result>

/** Callers that overlap get the answer of one request, which is aborted when the last of them has given up. */
export function shared<Result>(request: Request<Result>): Request<Result> {
  let running: { answer: Promise<Result>; controller: AbortController; callers: number } | undefined

  function start(): NonNullable<typeof running> {
    const controller = new AbortController()
    return { answer: request(controller.signal), controller, callers: 0 }
  }

  return (signal) => {
    const run = (running ??= start())
    const forget = (): void => {
      if (running === run) running = undefined
    }
    run.answer.then(forget, forget)
    run.callers++
    signal.addEventListener('abort', () => {
      if (--run.callers > 0) return
      forget()
      run.controller.abort()
    })
    return run.answer
  }
}
