import { createReadStream } from 'node:fs'
import { addAbortSignal, type Readable } from 'node:stream'
import { badUsage, EXIT, Failure, quote } from './failure.ts'
import type { Context } from './host.ts'

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/
const FETCH_TIMEOUT_MS = 5000
const CAUSES: Record<string, string | undefined> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOTDIR: 'there is no such file',
  ENAMETOOLONG: 'that is too long for a path',
}

export const isLoopback = ({ protocol, hostname }: URL): boolean =>
  /^https?:$/.test(protocol) && LOOPBACK.test(hostname)

/** Stops as soon as it holds more than `limit` bytes, so that the caller can refuse endless input at once. */
async function collect(chunks: AsyncIterable<Uint8Array>, limit: number): Promise<Uint8Array> {
  const held: Uint8Array[] = []
  let length = 0
  for await (const chunk of chunks) {
    held.push(chunk)
    if ((length += chunk.length) > limit) break
  }
  return Buffer.concat(held)
}

/** The bytes of a file, or of standard input for `-`. `what` names the content in errors, and `where` the file. */
export async function readInput(
  context: Context,
  what: string,
  path: string,
  limit: number,
  where = quote(path),
): Promise<Uint8Array> {
  try {
    const stream: Readable = path === '-' ? context.openStdin() : createReadStream(path)
    return await collect(addAbortSignal(context.signal, stream), limit)
  } catch (error) {
    const { code = 'unknown' } = error as NodeJS.ErrnoException
    throw badUsage(`Cannot read ${what} from ${where}: ${CAUSES[code] ?? code}. Give the path of its file.`)
  }
}

/** A small file from a server on this machine, or `undefined` if it serves none there. */
export async function fetchLocal({ signal }: Context, url: URL, limit: number): Promise<Uint8Array | undefined> {
  const timeout = AbortSignal.timeout(FETCH_TIMEOUT_MS)
  try {
    const { status, body } = await fetch(url, { redirect: 'manual', signal: AbortSignal.any([signal, timeout]) })
    if (status === 200) return await collect(body as unknown as AsyncIterable<Uint8Array>, limit)
    await body?.cancel()
  } catch {
    const [code, cause] = timeout.aborted
      ? ['timeout', 'No answer came in time from']
      : ['network_error', 'Cannot reach']
    throw new Failure(EXIT.unreachable, code, `${cause} ${url.origin}. Is the sandbox running, and on that port?`)
  }
}
