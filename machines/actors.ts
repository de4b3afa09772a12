import { fromCallback, fromPromise, type CallbackActorLogic, type EventObject, type PromiseActorLogic } from 'xstate'
import { required, type WithPorts } from './chart-parts.ts'
import { MAX_TIMER_MS } from './domain/limits.ts'
import type { AuthenticationToken } from './domain/records.ts'
import { dropToken as withoutToken } from './domain/token-changes.ts'

// The actors that several machines invoke.

type WithToken = WithPorts & { token?: AuthenticationToken }

/** An actor that does one step of I/O through a port. Leaving its state aborts it. */
export const step = <Input, Output>(
  run: (input: Input, signal: AbortSignal) => Promise<Output>,
): PromiseActorLogic<Output, Input> => fromPromise(({ input, signal }) => run(input, signal))

export const loadStore = step(({ ports }: WithPorts) => ports.store.load())

export const fetchProviders = step(({ ports }: WithPorts, signal) =>
  ports.service.getProviders(signal).then(ports.store.saveProviders),
)

/** Asks for one provider's profile, or for all that come from a login. */
export const fetchProfiles = step(({ ports, providerId }: WithPorts & { providerId?: string }, signal) =>
  ports.service.getProfiles(providerId, signal),
)

export const dropToken = step(({ ports: { store }, token }: WithToken) =>
  store.update(withoutToken(store.read(), required(token))),
)

/** The input of a child that asks about the sign-in's provider. */
export const withProvider = ({
  context: { ports, token },
}: {
  context: WithToken
}): WithPorts & { providerId?: string } => ({
  ports,
  providerId: token?.providerId,
})

/** Holds a lock of the store for as long as its state lasts. */
export const holdLock = (name: 'holdLoginTurn' | 'holdLogoutTurn'): CallbackActorLogic<EventObject, WithPorts> =>
  fromCallback(({ input, sendBack }) => input.ports.store[name](() => sendBack({ type: 'lock.taken' })))

export const watchStore: CallbackActorLogic<EventObject, WithPorts> = fromCallback(({ input, sendBack }) =>
  input.ports.store.subscribe(() => sendBack({ type: 'signIn.mayHaveChanged' })),
)

/**
 * Rings at an instant. `after` cannot do this: a profile outlasts the longest timer, the clock may be set meanwhile,
 * and the timer must not keep a Node process alive.
 */
export const alarm: CallbackActorLogic<EventObject, WithPorts & { at: number }> = fromCallback(
  ({ input: { ports, at }, sendBack }) => {
    const { clock } = ports
    let timer: unknown
    function arm(): void {
      const ring = (): void => (clock.now() < at ? arm() : sendBack({ type: 'signIn.mayHaveChanged' }))
      timer = clock.setTimeout(ring, Math.min(Math.max(at - clock.now(), 0), MAX_TIMER_MS))
      const nodeTimer: { unref?(): void } = Object(timer)
      nodeTimer.unref?.()
    }
    arm()
    return () => clock.clearTimeout(timer)
  },
)
