import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from './file-errors.ts'

/** 2.5 seconds in all, well within the time that the client gives a storage. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280]

/** A virus scanner, an indexer or a backup has the file open, or the process is short of descriptors. */
function mayPass(code = ''): boolean {
  if (code === 'EACCES') return process.platform === 'win32'
  return ['EPERM', 'EBUSY', 'EAGAIN', 'EMFILE', 'ENFILE'].includes(code)
}

/** Makes a system call, and makes it again while it fails in a way that may pass. */
export async function retrying<Result>(call: () => Result | Promise<Result>): Promise<Result> {
  for (const pause of PAUSES_MS) {
    try {
      return await call()
    } catch (error) {
      if (!mayPass(codeOf(error))) throw error
    }
    await sleep(pause)
  }
  return call()
}
