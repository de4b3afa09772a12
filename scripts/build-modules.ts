import { cp, readdir, writeFile } from 'node:fs/promises'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, type InlineConfig } from 'tsdown'
import { browserEntries, command, entries } from './entries.ts'
import { licensesOf } from './licenses.ts'

const root = fileURLToPath(new URL('..', import.meta.url))

const shared = {
  config: false,
  cwd: root,
  root,
  // One file per source module, so that `sideEffects` in package.json lets a bundler drop what an app does not import.
  // It also leaves one copy of each class.
  unbundle: true,
  platform: 'neutral',
  target: 'es2022',
  deps: { neverBundle: [/^node:/], onlyBundle: [] },
  // Tools of webpack 4's age take a .cjs file for an asset, and read a .mjs file by stricter rules.
  outExtensions: () => ({ js: '.js' }),
  // An inlined constant leaves an empty import behind, which some bundlers warn of.
  inputOptions: { optimization: { inlineConst: false } },
  dts: false,
  report: false,
  logLevel: 'warn',
  failOnWarn: true,
  checks: { pluginTimings: false, legacyCjs: false },
} satisfies InlineConfig

/** Package managers prune a folder that is named node_modules. */
const inVendorFolder = ({ name }: { name: string }): string => `${name.replaceAll('node_modules', 'vendor')}.js`

/** A folder's nearest package.json says how its files are read, and which of them a bundler must keep. */
const writeManifest = (folder: string, type: 'commonjs' | 'module'): Promise<void> =>
  writeFile(join(root, folder, 'package.json'), `${JSON.stringify({ type, sideEffects: ['./polyfills.js'] })}\n`)

/** What Node and current bundlers load, with the declarations and the command. */
export async function buildEsm(): Promise<void> {
  await build({ ...shared, entry: { ...entries, cli: command }, dts: true })
}

/** What Jest and Metro load. */
export async function buildCommonJs(): Promise<void> {
  const outDir = 'dist/cjs'
  const declarations = (await readdir(join(root, 'dist'), { recursive: true })).filter((file) => file.endsWith('.d.ts'))
  await build({
    ...shared,
    entry: entries,
    outDir,
    format: 'cjs',
    // Under jsdom, Jest resolves nanoid to an ES module, which it cannot load.
    alias: { nanoid: join(root, 'node_modules/nanoid/index.browser.js') },
    deps: { ...shared.deps, alwaysBundle: ['nanoid'], onlyBundle: ['nanoid'] },
    // Jest cannot run `import()`.
    outputOptions: { dynamicImportInCjs: false, strict: true, entryFileNames: inVendorFolder },
  })
  await writeFile(join(root, outDir, 'vendor/LICENSES.txt'), await licensesOf(['node_modules/nanoid/index.browser.js']))
  // The same text declares CommonJS modules once it is under this folder's package.json.
  for (const file of declarations) await cp(join(root, 'dist', file), join(root, outDir, file))
  await writeManifest(outDir, 'commonjs')
}

/**
 * What a bundler loads that reads `module` but not `exports`, such as webpack 4. It can parse neither this package nor
 * its dependencies as they are published, so this build holds them all in the syntax of Chromium 53.
 */
export async function buildForOldBundlers(): Promise<void> {
  const outDir = 'dist/legacy'
  const bundles = await build({
    ...shared,
    // From the ES modules, because the compiler leaves `a?.b!.c` unlowered in TypeScript.
    entry: Object.fromEntries(Object.keys(browserEntries).map((name) => [name, `dist/${name}.js`])),
    outDir,
    platform: 'browser',
    target: 'es2015',
    // The layout engine is large, and already in an old syntax. A framework must be the app's own copy.
    deps: { neverBundle: [/^(elkjs|react$|vue$)/], alwaysBundle: [/^(?!elkjs|react$|vue$)/], onlyBundle: false },
    outputOptions: { comments: { jsdoc: false }, entryFileNames: inVendorFolder },
  })
  const inputs = bundles
    .flatMap(({ chunks }) => chunks)
    .flatMap((chunk) => (chunk.type === 'chunk' ? chunk.moduleIds : []))
    .map((id) => relative(root, id).replaceAll('\\', '/'))
  await writeFile(join(root, outDir, 'vendor/LICENSES.txt'), await licensesOf(inputs))
  await writeManifest(outDir, 'module')
}
