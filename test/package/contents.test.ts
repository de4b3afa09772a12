import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join, posix } from 'node:path'
import ts from 'typescript'
import { expect, inject, it } from 'vitest'
import { scriptTags } from '../../scripts/build-script-tags.ts'
import { browserEntries, entries } from '../../scripts/entries.ts'
import { ROOT } from '../bench/bundle.ts'
import { run } from './commands.ts'
import { manual } from './docs/pages.ts'
import { app, apps, bytesIn, filesIn, packageIn, readJson, toolIn } from './installed.ts'

const folder = packageIn(app)
const manifest = readJson(folder, 'package.json')
const files = filesIn(folder)
const read = (file) => readFileSync(join(folder, file), 'utf8')

it('passes publint', async () => {
  expect(await run(app, toolIn(ROOT, 'publint'), 'run', inject('tarball'), '--strict')).toContain('All good')
})

it('passes "Are the types wrong?" under each module resolution', async () => {
  const flags = ['--profile', 'strict', '--no-definitely-typed']
  expect(await run(app, toolIn(ROOT, 'attw'), inject('tarball'), ...flags)).toContain('No problems found')
})

it('holds the same files from the tarball and from git', () => {
  expect(filesIn(packageIn(apps.git))).toEqual(files)
})

it('holds the licence, the README and the script-tag builds, and no source or test', () => {
  const scripts = Object.keys(scriptTags).map((name) => `dist/${name}`)
  expect(files).toEqual(expect.arrayContaining(['LICENSE', 'README.md', ...scripts]))
  expect(files).toEqual(expect.arrayContaining(['docs/examples/native/bridge.js', 'docs/examples/deploy/Dockerfile']))
  expect(files.filter((file) => /(?<!\.d)\.ts$|\.test\./.test(file))).toEqual([])
})

it('holds each page of the manual, and its pictures', () => {
  const pictures = manual.flatMap(({ path, links }) =>
    links.filter((link) => /\.(svg|png)$/.test(link)).map((link) => posix.join(posix.dirname(path), link)),
  )
  expect([...manual.map(({ path }) => path), ...pictures].filter((path) => !files.includes(path))).toEqual([])
})

it('names no folder of the machine that built it', () => {
  expect(files.filter((file) => read(file).includes(ROOT))).toEqual([])
})

it('exports each entry point that is built', () => {
  const built = Object.keys(entries).map((name) => {
    const [esm, cjs] = [`./dist/${name}.js`, `./dist/cjs/${name}.js`]
    return { 'react-native': cjs, module: esm, import: esm, 'module-sync': esm, default: cjs }
  })
  expect(Object.values(manifest.exports)).toEqual([...built, './dist/*.min.js', './package.json'])
})

it.each(Object.keys(entries))('leads a resolver that knows no `exports` to the files of %s', (name) => {
  const subpath = name === 'index' ? '.' : name
  const { main, module, types } = readJson(folder, subpath, 'package.json')
  const targets = [main, types, module].filter(Boolean).map((target) => posix.join(subpath, target))
  const forBundlers = name in browserEntries ? [`dist/legacy/${name}.js`] : []
  expect(targets).toEqual([`dist/cjs/${name}.js`, `dist/cjs/${name}.d.ts`, ...forBundlers])
  expect(files).toEqual(expect.arrayContaining(targets))
})

it('holds the licences of the packages that it copies for old bundlers', () => {
  for (const name of ['xstate', 'valibot']) expect(read('dist/legacy/vendor/LICENSES.txt')).toContain(`${name}\n\n`)
})

it('imports each of its dependencies, and nothing else', () => {
  const imported = files
    .filter((file) => /^dist\/.*\.(js|d\.ts)$/.test(file))
    .flatMap((file) => ts.preProcessFile(read(file)).importedFiles)
    .map(({ fileName }) => fileName)
    .filter((specifier) => !specifier.startsWith('.') && !isBuiltin(specifier))
    .map((specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0])
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })
  expect([...new Set(imported)].sort()).toEqual(declared.sort())
})

it('is as large, once installed, as docs/internals/performance.md says', () => {
  const page = readFileSync(join(ROOT, 'docs/internals/performance.md'), 'utf8')
  const stated = (label) => 1e6 * new RegExp(`\\| ${label} +\\| ([\\d.]+) MB`).exec(page)[1]
  // Dependencies are installed at their newest allowed versions, so the figures drift a little.
  for (const [label, bytes] of [
    ['The package', bytesIn(folder)],
    ['With all its dependencies', bytesIn(join(app, 'node_modules'))],
  ]) {
    expect.soft(Math.abs(bytes / stated(label) - 1), `${label}: ${(bytes / 1e6).toFixed(1)} MB`).toBeLessThan(0.2)
  }
})

it.each(['.', 'test/platforms/apps'])("the lockfile in %s names no registry's address", (path) => {
  const locked = Object.entries(readJson(ROOT, path, 'package-lock.json').packages)
  expect(locked.filter(([, { resolved }]) => resolved).map(([path]) => path)).toEqual([])
})
