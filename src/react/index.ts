export type { Client, PlaybackActions, UsePlaybackOptions } from '../ui/binding.ts'
export { useCountdown, useGuide, useSnapshot } from './hooks.ts'
export { AccessEnablerProvider, useAccessEnabler, type AccessEnablerProviderProps } from './provider.ts'
export { usePlayback } from './use-playback.ts'
