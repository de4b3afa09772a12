import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, transform } from 'esbuild'

const ROOT = fileURLToPath(new URL('..', import.meta.url))

/** Each script's file name, and the module that it runs after the polyfills. */
export const scriptTags = {
  'tve-enabler.min.js': { source: './src/index.ts', globalName: 'TveEnabler' },
  'tve-enabler-compat.min.js': { source: './src/compat/script.ts', globalName: undefined },
}

export type ScriptTag = keyof typeof scriptTags

/** Rewrites a script in the syntax of Chromium 53, the engine of LG's webOS 4. */
export async function lowerSyntax(script: string): Promise<string> {
  // The target leaves the helpers that it adds at the top level, where a script tag would make globals of them.
  const { code } = await transform(script, { target: 'chrome53', format: 'iife', minify: true, legalComments: 'none' })
  return code
}

/** One self-contained classic script: the polyfills, XState and an entry point. */
export async function bundleScriptTag(name: ScriptTag): Promise<string> {
  const { source, globalName } = scriptTags[name]
  const entry = globalName ? `import * as api from '${source}'; globalThis.${globalName} = api` : `import '${source}'`
  // Shake first, lower second: a lowered `async` method or object spread is a call, which keeps unused code alive.
  const { outputFiles } = await build({
    stdin: { contents: `import './src/polyfills.ts'; ${entry}`, resolveDir: ROOT },
    bundle: true,
    write: false,
    format: 'iife',
    platform: 'browser',
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'silent',
  })
  return lowerSyntax(outputFiles[0]!.text)
}

/** Writes each script into `folder`, and returns their paths. */
export async function buildScriptTags(folder: string): Promise<string[]> {
  await mkdir(folder, { recursive: true })
  const names = Object.keys(scriptTags) as ScriptTag[]
  return Promise.all(
    names.map(async (name) => {
      await writeFile(join(folder, name), await bundleScriptTag(name))
      return join(folder, name)
    }),
  )
}
