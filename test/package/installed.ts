import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { inject } from 'vitest'
import { run } from './commands.ts'

/** The folders of the two apps that installed the package, by where they installed it from. */
export const apps = inject('apps')
export const app = apps.tarball

export const packageIn = (folder) => join(folder, 'node_modules/tve-enabler')
export const toolIn = (folder, name) => join(folder, 'node_modules/.bin', name)
export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'))

export const importInstalled = (specifier) =>
  import(pathToFileURL(createRequire(join(app, 'package.json')).resolve(specifier)).href)

/** Saves a script in an app, runs it in plain Node, and resolves to the JSON that it printed. */
export async function runScript(folder, name, source) {
  writeFileSync(join(folder, name), source)
  return JSON.parse(await run(folder, process.execPath, name))
}

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort()

export const bytesIn = (folder) => filesIn(folder).reduce((sum, file) => sum + statSync(join(folder, file)).size, 0)
