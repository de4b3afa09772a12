import { fromCallback, type EventObject } from 'xstate'
import { EntitlementError, type ErrorInfo } from '../domain/errors.ts'
import type { Authorization } from '../domain/types.ts'
import type { WithPlaybackPorts } from './types.ts'

export type PlayerReport = { type: 'player.started' } | { type: 'player.failed'; error: ErrorInfo }

/** A timer that comes this much too late, or too early, has slept or seen the clock being set. */
const SLEEP_CHECK_MS = 5000

/** The app's own text may hold a signed link. */
const describeBreak = (thrown: unknown): ErrorInfo =>
  thrown instanceof EntitlementError
    ? thrown.toJSON()
    : { code: 'stream_failed', message: 'The player could not start the stream, or lost it.', action: 'retry' }

/** The app's player, for as long as its stream may last. */
export const runPlayer = fromCallback<EventObject, WithPlaybackPorts & { authorization(): Authorization }>(
  ({ input: { ports, authorization }, sendBack }) => {
    const report: (event: PlayerReport) => void = sendBack
    const stream = new AbortController()
    const fail = (thrown: unknown): void => report({ type: 'player.failed', error: describeBreak(thrown) })
    ports
      .startPlayer(authorization(), { signal: stream.signal, fail })
      .then(() => report({ type: 'player.started' }), fail)
    return () => stream.abort()
  },
)

export const watchSignIn = fromCallback<EventObject, WithPlaybackPorts>(({ input, sendBack }) =>
  input.ports.watchSignIn(() => sendBack({ type: 'signIn.changed' })),
)

export const watchPage = fromCallback<EventObject, WithPlaybackPorts>(({ input, sendBack }) =>
  input.ports.watchPage((isOpen) => sendBack({ type: isOpen ? 'page.restored' : 'page.closing' })),
)

/** Timers stand still while a device sleeps, and the service's clock does not. */
export const watchForSleep = fromCallback<EventObject, WithPlaybackPorts>(({ input: { ports }, sendBack }) => {
  const { clock } = ports
  let timer: unknown
  function check(due: number): void {
    const now = clock.now()
    timer = clock.setTimeout(() => check(now + SLEEP_CHECK_MS), SLEEP_CHECK_MS)
    if (Math.abs(now - due) > SLEEP_CHECK_MS) sendBack({ type: 'device.woke' })
  }
  check(clock.now())
  return () => clock.clearTimeout(timer)
})
