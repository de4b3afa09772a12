import { callerLeft, Refusal } from '../refusal.ts'
import type { Settings } from '../settings.ts'
import type { Seat } from './admission.ts'
import type { Report } from './events.ts'

/** Room for the longest resource with each of its characters escaped. */
const MAX_BODY_BYTES = 512 * 1024
/** Reading a larger body in one piece could not be stopped at the deadline. */
const MAX_IN_ONE_PIECE = 16 * 1024

const tooLarge = (): Refusal => new Refusal(413, 'invalid_argument', 'The body is over the limit of 512 KiB.')

const tooSlow = (ms: number): Refusal =>
  new Refusal(408, 'timeout', `The body took over ${ms / 1000} seconds to arrive. Try again.`, {
    action: 'retry',
    headers: { Connection: 'close' },
  })

/** Reads a body within the caps on its size, and within its deadline. */
export function readBody(
  request: Request,
  seat: Seat,
  { limits, clock }: Settings,
  report: Report,
): Promise<Uint8Array> {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined
  let timer: unknown

  function makeRoomFor(bytes: number): void {
    if (bytes > MAX_BODY_BYTES) throw tooLarge()
    seat.holdBody(bytes)
  }

  async function read(): Promise<Uint8Array> {
    const declared = Number(request.headers.get('content-length') ?? NaN)
    makeRoomFor(declared || 0)
    // An HTTP server holds the caller to a declared length, and can hand such a body over with no stream.
    if (declared <= MAX_IN_ONE_PIECE && !request.headers.has('transfer-encoding')) {
      const bytes = new Uint8Array(await request.arrayBuffer())
      makeRoomFor(bytes.length)
      return bytes
    }

    const chunks: Uint8Array[] = []
    let length = 0
    reader = request.body?.getReader()
    for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
      makeRoomFor((length += chunk.value.length))
      chunks.push(chunk.value)
    }
    return Buffer.concat(chunks)
  }

  return new Promise<Uint8Array>((resolve, reject) => {
    const timeoutMs = Math.min(limits.bodyTimeoutMs, limits.answerTimeoutMs)
    timer = clock.setTimeout(() => {
      report({ type: 'refused', limit: 'bodyTimeoutMs' })
      reject(tooSlow(timeoutMs))
      // Cancelling the stream would close the socket before the answer has left.
      reader?.releaseLock()
    }, timeoutMs)
    read().then(resolve, (thrown: unknown) => reject(request.signal.aborted ? callerLeft() : thrown))
  }).finally(() => clock.clearTimeout(timer))
}
