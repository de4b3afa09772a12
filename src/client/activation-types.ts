import type { ActorRefFrom } from 'xstate'
import type { buildActivation } from '../../machines/second-screen/activation.ts'
import type { ActivationSnapshot } from '../../machines/domain/types.ts'
import type { ConnectionOptions } from './types.ts'

/** The options of `createActivation`. */
export interface ActivationOptions extends ConnectionOptions {
  /** The requestor whose TV app shows the codes. */
  requestorId: string
}

/** The phone's side of a second-screen login. Its methods work detached from it, and report through the snapshot. */
export interface Activation {
  /** Checks a code as the viewer typed it: in any letter case, with spaces or dashes. Starts over at any step. */
  submitCode(typed: string): void
  /** Answers the picker. `null` goes back to the code, at any step. */
  setSelectedProvider(providerId: string | null): void
  /** The same object until something in it changes. */
  getSnapshot(): ActivationSnapshot
  /** Calls `listener` at once and on each change, until the returned function is called. */
  subscribe(listener: (snapshot: ActivationSnapshot) => void): () => void
  readonly actor: ActorRefFrom<ReturnType<typeof buildActivation>>
  /** Releases every timer and listener. */
  stop(): void
}
