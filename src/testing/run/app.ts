import type { ActivationOptions } from '../../index.ts'
import type { Sandbox } from '../../sandbox/index.ts'
import type { Launch } from '../driver.ts'
import { blame } from '../failure.ts'
import type { Test } from '../runner/test.ts'
import type { ClientOptions, Settings } from '../settings.ts'
import { warnIfStalled } from './stall.ts'

/** The app and the phone of one run. Each call of the driver goes through it, and none does once the run is abandoned. */
export interface App {
  /** What `launch` and `launchPhone` returned. */
  handles(): { app: unknown; phone: unknown }
  act(culprit: string, action: () => unknown): Promise<unknown>
  look<Result>(culprit: string, check: () => Result | Promise<Result>, expected?: string): Promise<Result>
  /** Closes the app if it runs, and starts it with what `prepare` then gives. */
  launch(prepare: () => Omit<Launch<ClientOptions>, 'isFirst'>): Promise<void>
  launchPhone(launch: { options: ActivationOptions; sandbox: Sandbox }): Promise<void>
  advance(ms: number): Promise<void>
  /** Resolves when the driver's call that is under way, if any, has ended. */
  idle(): Promise<unknown>
  /** Closes what is open, for the last time. */
  close(): Promise<void>
}

export function createApp({ driver, serve }: Settings, test: Test): App {
  /** Boxed, since a driver's `launch` may well return nothing. */
  let running: { app: unknown } | undefined
  let opened: { phone: unknown } | undefined
  let lastCall: Promise<unknown> = Promise.resolve()

  function call<Result>(culprit: string, run: () => Result | Promise<Result>, expected?: string): Promise<Result> {
    test.noticeIfAbandoned()
    test.signal.throwIfAborted()
    const work = blame(culprit, run, expected)
    lastCall = work.catch(() => {})
    return work
  }

  /** A driver in this process can reach the client, and so can wait for it by mistake. */
  function act(culprit: string, action: () => unknown): Promise<unknown> {
    const work = call(culprit, action, `${culprit} can be carried out`)
    return serve ? work : warnIfStalled(culprit, work, test.signal)
  }

  async function closePhone(): Promise<void> {
    const ended = opened
    opened = undefined
    if (ended) await blame('closePhone', () => driver.closePhone?.(ended))
  }

  async function closeApp(): Promise<void> {
    const ended = running
    running = undefined
    if (ended) await blame('close', () => driver.close?.({ ...ended, isLast: true }))
  }

  return {
    handles: () => ({ app: running?.app, phone: opened?.phone }),
    act,
    look: call,
    async launch(prepare) {
      const earlier = running
      if (earlier) await call('close', () => driver.close?.({ ...earlier, isLast: false }))
      await act('launch', async () => {
        running = { app: await driver.launch({ ...prepare(), isFirst: !earlier }) }
      })
    },
    async launchPhone(launch) {
      await closePhone()
      await call('launchPhone', async () => {
        opened = { phone: await driver.launchPhone?.(launch) }
      })
    },
    async advance(ms) {
      const target = running
      if (target) await call('advance', () => driver.advance?.({ ...target, ms }))
    },
    idle: () => lastCall,
    close: () => closePhone().finally(closeApp),
  }
}
