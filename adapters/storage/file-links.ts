import { readlink, realpath } from 'node:fs/promises'
import { basename, dirname, isAbsolute, join, sep } from 'node:path'
import { codeOf, storageError, unlessMissing } from './file-errors.ts'
import { retrying } from './file-retry.ts'

/** EINVAL means a file or a folder, which another process has made meanwhile. */
const unlessNoLink = (error: unknown): undefined => (codeOf(error) === 'EINVAL' ? undefined : unlessMissing(error))

/** Where `file` really leads, also when the file, its folder or a link's target does not exist yet. */
export function followLinks(file: string): Promise<string> {
  async function follow(path: string): Promise<string> {
    const existing = await retrying(() => realpath(path)).catch(unlessMissing)
    if (existing) return existing
    if (dirname(path) === path) return path
    if (basename(path) === '..') {
      const cause = 'a symbolic link leads through a folder that does not exist, and back out by ".."'
      throw storageError(file, cause, 'Mend the link, or choose another path')
    }
    const folder = await follow(dirname(path))
    const target = await retrying(() => readlink(path)).catch(unlessNoLink)
    if (target === undefined) return join(folder, basename(path))
    // `join` would cancel `missing/..`, which the system does not: writes would go where no read arrives.
    return follow(isAbsolute(target) ? target : folder + sep + target)
  }
  return follow(file)
}
