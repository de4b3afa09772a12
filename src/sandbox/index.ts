export { createVirtualClock, type VirtualClock } from './clock.ts'
export type { SandboxFault, SandboxFaultEffect } from './faults.ts'
export type { SandboxRequest } from './network.ts'
export { createSandbox } from './sandbox.ts'
export { serveSandbox, type ServedSandbox, type ServeSandboxOptions } from './serve.ts'
export type { SandboxEndpoint } from './service/api.ts'
export type { SandboxErrorCode } from './service/errors.ts'
export type { DegradationRule } from './service/state.ts'
export type {
  AppleFrameworkStatus,
  Sandbox,
  SandboxOptions,
  SandboxPass,
  SandboxProfile,
  SandboxRegistration,
  SandboxSession,
  SandboxStream,
} from './types.ts'
export type { SandboxThrottle } from './throttle.ts'
export type { SandboxAccount, SandboxLifetimes, SandboxProvider, SandboxRequestor } from './world.ts'
