/**
 * Records a client and streams the recording to `tve-enabler inspect`. It holds no view and no layout engine.
 *
 * @module
 */
export { relay, type Relay, type RelayOptions, type RelayStatus } from './inspect/relay/relay.ts'
export { createRecorder, type MarkOptions, type Recorder, type RecorderOptions } from './inspect/trace/recorder.ts'
export type { Trace, TraceData, TraceEntry, TraceMark, TraceRepeats } from './inspect/trace/trace.ts'
export type { TraceRequest, TraceStep } from './inspect/trace/trace.ts'
