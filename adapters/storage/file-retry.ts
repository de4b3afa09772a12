import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from './file-errors.ts'

/** 2.5 seconds in all, well within the time that the client gives a storage. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280]

const PASSING = [
  // A virus scanner, an indexer, a backup or a cloud drive has the file or the lock's folder in hand.
  ...['EPERM', 'EBUSY', 'ETXTBSY', 'ENOTEMPTY', 'EDEADLK', 'ENOLCK', 'UNKNOWN'],
  // The system is short of something, or a signal came.
  ...['EAGAIN', 'EINTR', 'EMFILE', 'ENFILE', 'ENOMEM', 'ENOBUFS'],
  // A network disk is away, or another machine has just replaced the file.
  ...['ESTALE', 'EIO', 'EREMOTEIO', 'ETIMEDOUT', 'ECONNRESET', 'ECONNABORTED', 'ENOTCONN'],
  ...['EHOSTDOWN', 'EHOSTUNREACH', 'ENETDOWN', 'ENETUNREACH', 'ENETRESET'],
]

/** These have had their pauses, so work that is retried as a whole does not wait for them again. */
const lasting = new WeakSet<object>()

function mayPass(error: unknown): boolean {
  const code = codeOf(error) ?? ''
  if (lasting.has(Object(error))) return false
  if (code === 'EACCES') return process.platform === 'win32'
  // Node has no name for some of these, such as ESTALE, and then gives the number alone.
  return PASSING.includes(code) || code.startsWith('Unknown system error')
}

/** Makes a system call, and makes it again while it fails in a way that may pass. */
export async function retrying<Result>(call: () => Result | Promise<Result>): Promise<Result> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await call()
    } catch (error) {
      if (attempt === PAUSES_MS.length) lasting.add(Object(error))
      if (!mayPass(error)) throw error
    }
    await sleep(PAUSES_MS[attempt])
  }
}
