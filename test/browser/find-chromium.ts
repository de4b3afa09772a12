import { accessSync, constants, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** The browser that `CHROMIUM_PATH` names, else the first one on `PATH`. */
export function findChromium({ CHROMIUM_PATH, PATH = '' } = process.env): string {
  if (CHROMIUM_PATH) {
    if (isProgram(CHROMIUM_PATH)) return CHROMIUM_PATH
    throw new Error(`CHROMIUM_PATH is "${CHROMIUM_PATH}", which is not a program. Correct it, or unset it to use PATH.`)
  }
  const folders = PATH.split(delimiter).filter(Boolean)
  const found = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(isProgram)
  if (found) return found
  throw new Error(
    `The browser tests need Chromium or Chrome, and PATH has none of ${NAMES.join(', ')}. ` +
      'Install one (on Debian: apt-get install chromium), or set CHROMIUM_PATH to its program.',
  )
}
