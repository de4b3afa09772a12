import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, transform } from 'esbuild'
import ts from 'typescript'
import { entries } from './entries.ts'

const ROOT = fileURLToPath(new URL('..', import.meta.url))

/** An ES5 constructor calls its parent as a function, and `Error` then returns a new object of its own class. */
const EXTENDABLE_ERROR = `
  function ExtendableError(message) {
    return Object.setPrototypeOf(new Error(message), Object.getPrototypeOf(this))
  }
  ExtendableError.prototype = Error.prototype
`

/** Bundles a module, given as text, into an ES5 script for Chromium 38 (LG's webOS 3), with its exports in a global. */
export async function bundleAsEs5(contents: string, globalName: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `import './src/polyfills/for-remote.ts'; ${contents}`, resolveDir: ROOT },
    bundle: true,
    write: false,
    format: 'esm',
    logLevel: 'silent',
  })
  const bundle = outputFiles.map(({ text }) => text.replace(/\bextends Error\b/g, 'extends ExtendableError')).join('')
  // esbuild cannot lower classes or async functions to ES5. It does refuse any later syntax that TypeScript leaves.
  const lowered = ts.transpile(EXTENDABLE_ERROR + bundle, {
    target: ts.ScriptTarget.ES5,
    module: ts.ModuleKind.ESNext,
    downlevelIteration: true,
    // Defines methods, since a current engine refuses an assignment to a function's `Symbol.hasInstance`.
    useDefineForClassFields: true,
  })
  const { code } = await transform(lowered, { target: 'es5', format: 'iife', globalName, minify: true })
  // The directive stays inside a function, or it would bind the scripts that an app concatenates after this one.
  return `var ${globalName}=(function(){"use strict";${code.trim()}return ${globalName}})();\n`
}

/** Writes the remote client as a script that needs no other. */
export async function buildRemoteScript(folder: string): Promise<void> {
  const script = await bundleAsEs5(`export * from './${entries.remote}'`, 'TveEnablerRemote')
  await writeFile(join(folder, 'tve-enabler-remote.min.js'), script)
}
