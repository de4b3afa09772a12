export type { OtherStream, StreamMetadata } from '../../machines/domain/streams.ts'
export type { PlaybackReason, PlaybackSnapshot, StreamControls } from '../../machines/playback/types.ts'
export { CONCURRENCY_ENVIRONMENTS, createPlayback } from './playback.ts'
export type { ConcurrencyOptions, Playback, PlaybackClient, PlaybackOptions } from './types.ts'
