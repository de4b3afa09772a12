import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inject } from 'vitest'
import { run } from '../../package/commands.ts'

/** A path in the folder that holds a copy of test/platforms/apps and docs/examples, with all that they need. */
export const inApps = (...path) => join(inject('folder'), ...path)
export const inModules = (path) => inApps('node_modules', path)
export const readApp = (path) => readFileSync(inApps(path), 'utf8')
export const readScript = (name) => readApp(`node_modules/tve-enabler/dist/${name}`)

/** Runs Node in an app's folder, and resolves to what it printed. */
export const runNode = (app, ...args) => run(inApps(app), process.execPath, ...args)
