import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'vite'
import { describe, expect, it } from 'vitest'
import { browserEntries } from '../../scripts/entries.ts'
import { bundle, bundleClient } from '../bench/bundle.ts'
import { countRequests, REQUEST_FLOOR } from '../bench/journey.ts'
import { app, importInstalled } from './installed.ts'

/** Builds an app for the browser with Vite's defaults, keeping its exports so that a test can call them. */
async function buildWithVite(name, source) {
  const input = join(app, `${name}.js`)
  writeFileSync(input, source)
  const warnings = []
  const { output } = await build({
    root: app,
    configFile: false,
    logLevel: 'silent',
    build: {
      outDir: name,
      rolldownOptions: {
        input,
        preserveEntrySignatures: 'strict',
        onwarn: ({ message }) => warnings.push(message),
      },
    },
  })
  const [{ fileName, modules }] = output
  const kept = Object.keys(modules).filter((path) => modules[path].renderedLength > 0)
  return { warnings, kept, url: pathToFileURL(join(app, name, fileName)).href }
}

const keptBy = {
  esbuild: async (names) => (await bundle('tve-enabler', names, { folder: app })).kept.map(({ path }) => path),
  Vite: async (names) => (await buildWithVite('shaken', `export { ${names} } from 'tve-enabler'`)).kept,
}

it('adds no more to an app than its source does, which `npm run size` holds to a ceiling', async () => {
  // The app has the newest allowed version of each dependency, and the source has the locked one.
  const external = ['xstate']
  const installed = await bundle('tve-enabler', 'createAccessEnabler', { folder: app, external })
  expect(installed.gzipped / (await bundleClient({ external })).gzipped).toBeLessThan(1.01)
})

describe('the main entry', () => {
  it('reaches no XML parser, server, layout engine or Node module', async () => {
    // A bundle for browsers fails on an import of a Node module.
    const { reached } = await bundle('tve-enabler', '*', { folder: app })
    const packages = new Set(reached.flatMap((path) => /.*node_modules\/([^/]+)/.exec(path)?.[1] ?? []))
    expect([...packages].sort()).toEqual(['nanoid', 'tve-enabler', 'xstate'])
    expect(
      reached.filter((path) => /dist\/(cli|compat|demo|inspect|sandbox|testing|adapters\/tokens)\b/.test(path)),
    ).toEqual([])
  })

  it('bundles with Vite, with no warning, into a client that signs in and plays', async () => {
    const { warnings, url } = await buildWithVite('whole', "export * from 'tve-enabler'")
    const { createSandbox } = await importInstalled('tve-enabler/sandbox')
    expect(warnings).toEqual([])
    expect(await countRequests(await import(url), createSandbox())).toEqual(REQUEST_FLOOR)
  })
})

describe.each(Object.keys(keptBy))('an app bundled by %s', (bundler) => {
  it.each([
    ['appleSso', /apple-sso|partner-sso/],
    ['createActivation', /activation/],
  ])('holds %s and its machine only if it imports them', async (name, theirs) => {
    const filesOf = async (names) => (await keptBy[bundler](names)).filter((path) => theirs.test(path))
    expect(await filesOf('createAccessEnabler')).toEqual([])
    expect(await filesOf(name)).toContainEqual(expect.stringContaining('dist/machines/'))
  })

  it('holds no statechart if it imports only the error class', async () => {
    expect(await keptBy[bundler]('EntitlementError')).toEqual([expect.stringMatching(/domain\/errors.js$/)])
  })
})

it('gives a bundler one copy, though the app both imports and requires it', async () => {
  writeFileSync(join(app, 'required.cjs'), "exports.required = require('tve-enabler')")
  const { kept } = await buildWithVite('both', "export * from 'tve-enabler'; export { required } from './required.cjs'")
  expect(kept.filter((path) => path.endsWith('domain/errors.js'))).toHaveLength(1)
})

it('keeps the polyfills, which are imported for their effect alone', async () => {
  const { kept } = await buildWithVite('polyfilled', "import 'tve-enabler/polyfills'")
  expect(kept).toContainEqual(expect.stringMatching(/dist\/polyfills.js$/))
})

it.each(Object.keys(browserEntries).filter((name) => !/index|polyfills/.test(name)))(
  'tve-enabler/%s bundles for a browser',
  async (entry) => {
    expect((await bundle(`tve-enabler/${entry}`, '*', { folder: app })).code).toContain('export{')
  },
)
