export type { Client, PlaybackActions, UsePlaybackOptions } from '../ui/binding.ts'
export { provideAccessEnabler, useAccessEnabler, useCountdown, useGuide, useSnapshot } from './composables.ts'
export { usePlayback } from './use-playback.ts'
