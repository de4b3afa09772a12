import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parse, type AnyNode } from 'acorn'
import { build, transform } from 'esbuild'
import { licensesOf } from './licenses.ts'

const ROOT = fileURLToPath(new URL('..', import.meta.url))

/** Each script's file name, and what it runs after the polyfills. */
export const scriptTags = {
  'tve-enabler.min.js': "import * as api from './src/index.ts'; globalThis.TveEnabler = api",
  'tve-enabler-compat.min.js': "import './src/compat/script.ts'",
  'tve-enabler-recorder.min.js': "import * as api from './src/recorder.ts'; globalThis.TveEnablerRecorder = api",
  'tve-enabler-polyfills.min.js': '',
}

export type ScriptTag = keyof typeof scriptTags

function* nodesIn(value: unknown): Generator<AnyNode> {
  if (!value || typeof value !== 'object') return
  if ('type' in value) yield value as AnyNode
  for (const child of Object.values(value)) yield* nodesIn(child)
}

/** V8 of that age refuses `yield a in b`, which is valid, and is what `await (a in b)` is lowered to. */
function bracketYields(code: string): string {
  const brackets: [at: number, text: string][] = []
  for (const node of nodesIn(parse(code, { ecmaVersion: 2016 }))) {
    const operand = node.type === 'YieldExpression' && node.argument
    if (operand && /\bin\b/.test(code.slice(operand.start, operand.end))) {
      brackets.push([operand.start, '('], [operand.end, ')'])
    }
  }
  return brackets
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, mark]) => text.slice(0, at) + mark + text.slice(at), code)
}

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
    // Chromium 53 has `**`, but Node 6, the real old engine that the tests can run, has not.
    supported: { 'exponent-operator': false },
    format: 'iife',
    minify: true,
    // Without this the script would run in sloppy mode, where writing to a frozen snapshot fails in silence.
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
  })
  const notices = await licensesOf(Object.keys(metafile.inputs))
  // The directive must stay inside a function, or it would bind the scripts that an app concatenates after this one.
  return `(function(){${bracketYields(code).trim()}})();\n${notices && `/*! This script holds copies of:\n\n${notices}*/\n`}`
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
