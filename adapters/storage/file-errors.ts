import { EntitlementError } from '../../machines/domain/errors.ts'

/** A failure that names the file, the cause and the fix. It never quotes the file, which holds credentials. */
export function storageError(path: string, cause: string, fix: string): EntitlementError {
  return new EntitlementError('storage_error', `Cannot use the storage file ${JSON.stringify(path)}: ${cause}. ${fix}.`)
}

/** The code of a failed system call, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code

/** For `catch`: a missing file gives `undefined`, and any other failure stands. */
export function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error
}

const DENIED = ['permission is denied', 'Give this user access to the file and its folder, or choose another path']
const NO_ROOM = ['the disk is full', 'Free some space']
const NOT_A_FOLDER = ['a part of its path is a file, not a folder', 'Choose another path']
const NO_DESCRIPTOR = ['too many files are open', 'Close some, or raise the limit']
const EXPLANATIONS: Record<string, string[] | undefined> = {
  EACCES: DENIED,
  EPERM: [
    'permission is denied, or another program keeps it open',
    'Give this user access to the file and its folder, and exclude them from virus scans',
  ],
  EBUSY: [
    'it is mounted as a single file, or another program keeps it open',
    'Mount its folder in place of the file, or close that program',
  ],
  EXDEV: ['it is mounted as a single file', 'Mount its folder in place of the file'],
  ENOSPC: NO_ROOM,
  EDQUOT: NO_ROOM,
  EMFILE: NO_DESCRIPTOR,
  ENFILE: NO_DESCRIPTOR,
  ENOTEMPTY: ['another program has put a file into a lock beside it', 'Delete the folders there that end in ".lock"'],
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
  EROFS: ['the disk is read-only', 'Choose a path that can be written. In a container, mount the whole folder'],
  ELOOP: ['its symbolic links form a loop', 'Mend the links, or choose another path'],
  ENAMETOOLONG: ['its name is too long', 'Choose a shorter one'],
}

/** Turns a failed system call into a `storage_error`. */
export function explain(path: string, error: unknown): EntitlementError {
  if (error instanceof EntitlementError) return error
  const code = codeOf(error) ?? 'unknown'
  const [cause = 'the system refused', fix = 'Check the path and the disk, then try again'] = EXPLANATIONS[code] ?? []
  return storageError(path, `${cause} (${code})`, fix)
}
