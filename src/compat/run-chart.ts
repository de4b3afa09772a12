import { createActor, type AnyStateMachine, type EventFromLogic, type InputFrom, type SnapshotFrom } from 'xstate'
import { built } from '../../machines/first-use.ts'
import type { Clock } from '../index.ts'

export interface RunningChart<Machine extends AnyStateMachine> {
  /** Does nothing once the chart has ended: the page's promises and events outlive it. */
  send(event: EventFromLogic<Machine>): void
  getSnapshot(): SnapshotFrom<Machine>
  stop(): void
}

interface ChartOptions<Machine extends AnyStateMachine> {
  input: InputFrom<Machine>
  clock: Clock
  lastEvent?: EventFromLogic<Machine>
}

export function runChart<Machine extends AnyStateMachine>(
  build: () => Machine,
  { input, clock, lastEvent }: ChartOptions<Machine>,
): RunningChart<Machine> {
  const actor = createActor<AnyStateMachine>(built(build), { input, clock }).start()
  function send(event: EventFromLogic<Machine>): void {
    if (actor.getSnapshot().status === 'active') actor.send(event)
  }
  return {
    send,
    getSnapshot: () => actor.getSnapshot() as SnapshotFrom<Machine>,
    stop() {
      if (lastEvent) send(lastEvent)
      actor.stop()
    },
  }
}
