import { randomBytes } from 'node:crypto'
import { open, readdir, rename, rm, type FileHandle } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { retrying } from './file-retry.ts'

const DRAFT_SUFFIX = /^\.[0-9a-f]{16}\.tmp$/

/**
 * Replaces `file` in one step with the text that `compose` gives.
 *
 * The draft exists before `compose` reads anything. Whoever takes over the lock of a suspended writer removes its
 * draft, so that writer fails when it wakes, and cannot put old data back.
 */
export async function replaceFile(file: string, compose: () => Promise<string>): Promise<void> {
  // After a failed write or sync nobody knows what the draft holds, so each attempt makes a new one.
  const draftPath = await retrying(() => writeDraft(file, compose))
  try {
    await retrying(() => rename(draftPath, file))
  } catch (error) {
    await discard(draftPath)
    throw error
  }
  // Makes the rename outlast a power cut. Windows and some network disks cannot sync a folder.
  await syncFolder(dirname(file)).catch(() => {})
}

async function writeDraft(file: string, compose: () => Promise<string>): Promise<string> {
  const path = `${file}.${randomBytes(8).toString('hex')}.tmp`
  let draft: FileHandle | undefined
  try {
    draft = await open(path, 'wx', 0o600)
    await draft.writeFile(await compose())
    await draft.sync()
    await draft.close()
    return path
  } catch (error) {
    await draft?.close().catch(() => {})
    await discard(path)
    throw error
  }
}

/** The failure that led here is the one to report. */
const discard = (draftPath: string): Promise<void> => retrying(() => rm(draftPath, { force: true })).catch(() => {})

/** Removes what killed writers left beside `file`. Only the holder of the write lock may call it. */
export async function removeDrafts(file: string): Promise<void> {
  const [folder, name] = [dirname(file), basename(file)]
  for (const entry of await retrying(() => readdir(folder))) {
    if (entry.startsWith(name) && DRAFT_SUFFIX.test(entry.slice(name.length))) {
      await retrying(() => rm(join(folder, entry), { force: true }))
    }
  }
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r')
  await folder.sync().finally(() => folder.close())
}
