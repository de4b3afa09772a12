import { assign, createMachine, fromPromise, type AnyStateMachine } from 'xstate'
import type { DevicePorts } from '../domain/gateway.ts'
import { MAX_TIMER_MS } from '../domain/limits.ts'
import { freshContext, type DeviceContext } from './context.ts'
import { DEVICE_CHART } from './device.ts'
import { DEVICE_STEPS } from './steps.ts'

type Given = { context: DeviceContext; event: never; self: { send(event: object): void } }

const mapValues = <From, To>(record: Record<string, From>, map: (value: From) => To): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]))

/** The device chart as an XState machine, for the tools that draw and read machines. */
export function buildDevice(): AnyStateMachine {
  const { guards, actions, actors, delays } = DEVICE_STEPS
  const states = mapValues<object, object>(DEVICE_CHART.states, (state) =>
    'invoke' in state
      ? { ...state, invoke: { ...Object(state.invoke), input: ({ context }: Given) => context } }
      : state,
  )
  const context = ({ input }: { input: { ports: DevicePorts } }): DeviceContext =>
    freshContext(input.ports, '', { status: 'idle' })
  return createMachine(
    { ...DEVICE_CHART, states, context } as never,
    {
      guards: mapValues(guards, (guard) => (given: Given) => guard(given.context, given.event)),
      delays: mapValues(delays, (delay) => (given: Given) => delay(given.context) ?? MAX_TIMER_MS),
      actors: mapValues(actors, (run) =>
        fromPromise<unknown, DeviceContext>(({ input, signal }) => run(input, () => !signal.aborted)),
      ),
      actions: mapValues(actions, (edit) =>
        assign((args) => {
          const given = args as unknown as Given
          const draft = { ...given.context }
          edit(draft, given.event, given.self.send)
          return draft
        }),
      ),
    } as never,
  )
}
