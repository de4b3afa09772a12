import { importTrace, MAX_TRACE_BYTES, tooLarge } from '../trace/import.ts'
import { serialize, type Trace } from '../trace/trace.ts'
import { element } from './dom.ts'
import { testOf } from './test-of-trace.ts'

const TEST_FILE = 'trace.test.js'
/** Some browsers start reading a download's URL only well after the click. */
const DOWNLOAD_GRACE_MS = 10_000

function download(name: string, text: string, type: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }))
  element('a', { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_GRACE_MS)
}

export const downloadTrace = (trace: Trace): void => download('tve-trace.json', serialize(trace), 'application/json')

/** Resolves to where the test went. A page on plain HTTP has no clipboard, and a browser may refuse it. */
export async function copyTest(trace: Trace): Promise<string> {
  const test = testOf(trace)
  try {
    await navigator.clipboard.writeText(test)
    return 'Copied a test that does what this viewer did. Paste it into a file beside your journey.'
  } catch {
    download(TEST_FILE, test, 'application/octet-stream')
    return `This page may not use the clipboard, so the test is in your downloads as ${TEST_FILE}.`
  }
}

export async function readTrace(file: File): Promise<Trace> {
  if (file.size > MAX_TRACE_BYTES) throw tooLarge()
  return importTrace(await file.arrayBuffer())
}
