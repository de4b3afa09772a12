import { importTrace, MAX_TRACE_BYTES, tooLarge } from '../trace/import.ts'
import { serialize, type Trace } from '../trace/trace.ts'
import { element } from './dom.ts'

/** Some browsers start reading a download's URL only well after the click. */
const DOWNLOAD_GRACE_MS = 10_000

export function downloadTrace(trace: Trace): void {
  const href = URL.createObjectURL(new Blob([serialize(trace)], { type: 'application/json' }))
  element('a', { href, download: 'tve-trace.json' }).click()
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_GRACE_MS)
}

export async function readTrace(file: File): Promise<Trace> {
  if (file.size > MAX_TRACE_BYTES) throw tooLarge()
  return importTrace(await file.arrayBuffer())
}
