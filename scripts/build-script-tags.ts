import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, transform } from 'esbuild'
import { licensesOf } from './licenses.ts'

const ROOT = fileURLToPath(new URL('..', import.meta.url))

/** Each script's file name, and what it runs after the polyfills. */
export const scriptTags = {
  'tve-enabler.min.js': "import * as api from './src/index.ts'; globalThis.TveEnabler = api",
  'tve-enabler-compat.min.js': "import './src/compat/script.ts'",
  'tve-enabler-polyfills.min.js': '',
}

export type ScriptTag = keyof typeof scriptTags

/** Bundles a module, given as text, into a classic script in the syntax of Chromium 53 (LG's webOS 4). */
export async function bundleForOldEngines(contents: string): Promise<string> {
  // Shake first, lower second: a lowered object spread is a call, which would keep unused code alive.
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    metafile: true,
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'browser',
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'silent',
  })
  const { code } = await transform(outputFiles[0]!.text, {
    target: 'chrome53',
    format: 'iife',
    minify: true,
    // Without this the script would run in sloppy mode, where writing to a frozen snapshot fails in silence.
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
  })
  const notices = await licensesOf(Object.keys(metafile.inputs))
  // The directive must stay inside a function, or it would bind the scripts that an app concatenates after this one.
  return `(function(){${code.trim()}})();\n${notices && `/*! This script holds copies of:\n\n${notices}*/\n`}`
}

/** One self-contained script: the polyfills, then an entry point with XState. */
export async function bundleScriptTag(name: ScriptTag): Promise<string> {
  // Two bundles, because esbuild's helpers read `Object.getOwnPropertyDescriptors` before any module of theirs runs.
  const parts = ["import './src/polyfills.ts'", scriptTags[name]].filter(Boolean)
  return (await Promise.all(parts.map(bundleForOldEngines))).join('')
}

/** Writes each script into `folder`, and returns their paths. */
export async function buildScriptTags(folder: string): Promise<string[]> {
  await mkdir(folder, { recursive: true })
  return Promise.all(
    (Object.keys(scriptTags) as ScriptTag[]).map(async (name) => {
      await writeFile(join(folder, name), await bundleScriptTag(name))
      return join(folder, name)
    }),
  )
}
