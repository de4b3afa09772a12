import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { entries, specifierOf } from '../../scripts/entries.ts'
import { ROOT } from '../bench/bundle.ts'
import { countRequests, optionsFor, REQUEST_FLOOR, signIn } from '../bench/journey.ts'
import { run, start } from './commands.ts'
import { app, apps, importInstalled, packageIn, readJson, runScript, toolIn } from './installed.ts'

const specifiers = Object.keys(entries).map(specifierOf)

/** An export of each entry point. The polyfills have none. */
const SAMPLES = {
  'tve-enabler': 'createAccessEnabler',
  'tve-enabler/machines': 'authenticationMachine',
  'tve-enabler/tokens': 'verifyMediaToken',
  'tve-enabler/node': 'fileStorage',
  'tve-enabler/sandbox': 'createSandbox',
  'tve-enabler/testing': 'createJourney',
  'tve-enabler/inspect': 'renderSvg',
  'tve-enabler/compat': 'installAccessEnabler',
  'tve-enabler/recorder': 'relay',
  'tve-enabler/gateway': 'createGateway',
  'tve-enabler/remote': 'connectAccessEnabler',
  'tve-enabler/playback': 'createPlayback',
  'tve-enabler/ui': 'attachToPage',
  'tve-enabler/react': 'AccessEnablerProvider',
  'tve-enabler/vue': 'provideAccessEnabler',
  'tve-enabler/peek': 'peekSnapshot',
}

describe.each(Object.entries(apps))('installed from the %s', (_, folder) => {
  const command = toolIn(folder, 'tve-enabler')

  it('runs the walkthrough to its end', async () => {
    expect(await run(folder, command, 'walkthrough')).toMatch(/signedIn[^]+decisions\/authorize[^]+signedOut/)
  })

  it('knows its version', async () => {
    expect((await run(folder, command, '--version')).trim()).toBe(readJson(ROOT, 'package.json').version)
  })

  it("serves the demo's page, and each file that the page loads", async () => {
    const { url } = await start(folder, command, 'demo', '--json').next()
    const page = await (await fetch(url)).text()
    const files = [...page.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, path]) => path)
    expect(files).toContain('/demo/main.js')
    for (const path of [...files, '/demo/elk.js']) {
      const response = await fetch(new URL(path, url))
      expect([path, response.status, (await response.text()).length > 0]).toEqual([path, 200, true])
    }
  })

  it('gives each entry point to `import` and to `require`, as one and the same module', async () => {
    const source = `
      const load = async (name) => {
        const [required, imported] = [require(name), await import(name)]
        return [name, Object.keys(imported).filter((key) => imported[key] === required[key])]
      }
      void (async () => {
        const loaded = []
        for (const name of ${JSON.stringify(specifiers)}) loaded.push(await load(name))
        console.log(JSON.stringify(Object.fromEntries(loaded)))
      })()`
    const expected = Object.entries(SAMPLES).map(([name, sample]) => [name, expect.arrayContaining([sample])])
    expect(await runScript(folder, 'load.cjs', source)).toEqual({
      ...Object.fromEntries(expected),
      'tve-enabler/polyfills': [],
    })
  })

  it('gives each entry point as CommonJS to a Node that cannot `require` an ES module', async () => {
    const source = `console.log(JSON.stringify(${JSON.stringify(Object.entries(SAMPLES))}.map(
      ([name, sample]) => [/dist.cjs/.test(require.resolve(name)), sample in require(name)],
    )))`
    const printed = await run(
      folder,
      process.execPath,
      '--no-experimental-require-module',
      '--input-type=commonjs',
      '-e',
      source,
    )
    expect(JSON.parse(printed)).toEqual(Object.keys(SAMPLES).map(() => [true, true]))
  })

  it('has types for each entry point, which check under strict settings without @types/node', async () => {
    const uses = Object.entries(SAMPLES).map(
      ([name, sample]) => `import { ${sample} } from '${name}'\n// @ts-expect-error\n${sample} satisfies number\n`,
    )
    const source = `import 'tve-enabler/polyfills'\n${uses.join('')}`
    const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: [], noEmit: true }
    const files = ['types.mts', 'types.cts']
    for (const file of files) writeFileSync(join(folder, file), source)
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }))
    expect(await run(folder, toolIn(ROOT, 'tsc'))).toBe('')
  })
})

it('signs in with a code in one process, and prints a media token in the next', async () => {
  const command = toolIn(app, 'tve-enabler')
  const store = ['--store', join(app, 'store.json')]
  const { baseUrl, activationUrl, publicKeyUrl } = await start(app, command, 'sandbox', '--json').next()

  const login = start(app, command, 'login', '--base-url', baseUrl, '--json', ...store)
  const submit = (url, fields) => fetch(url, { method: 'POST', body: new URLSearchParams(fields) })
  const providerPage = await submit(activationUrl, { code: (await login.next()).code, provider: 'cablevue' })
  await submit(providerPage.url, { account: 'basic' })
  expect(await login.exitCode).toBe(0)

  const token = await run(app, command, 'authorize', 'news', ...store)
  const { verifyMediaToken } = await importInstalled('tve-enabler/tokens')
  const publicKey = await (await fetch(publicKeyUrl)).text()
  expect(await verifyMediaToken(token, { publicKey, resource: 'news' })).toMatchObject({ status: 'VALID_TOKEN' })
})

it('makes no more requests than the protocol needs', async () => {
  const { createSandbox } = await importInstalled('tve-enabler/sandbox')
  expect(await countRequests(await importInstalled('tve-enabler'), createSandbox())).toEqual(REQUEST_FLOOR)
})

it('throws one EntitlementError class from each entry point', async () => {
  const { createAccessEnabler, EntitlementError } = await importInstalled('tve-enabler')
  const { parseToken } = await importInstalled('tve-enabler/tokens')
  const { fileStorage } = await importInstalled('tve-enabler/node')
  expect(() => createAccessEnabler({})).toThrow(EntitlementError)
  expect(() => parseToken('no token')).toThrow(EntitlementError)
  expect(() => fileStorage('')).toThrow(EntitlementError)
})

describe('an app that holds both the ES modules and CommonJS', () => {
  const requireCopy = (name) => createRequire(import.meta.url)(join(packageIn(app), `dist/cjs/${name}.js`))

  it("knows each one's errors by the other's class", async () => {
    const [esm, cjs] = [await importInstalled('tve-enabler'), requireCopy('index')]
    expect(esm.EntitlementError).not.toBe(cjs.EntitlementError)
    expect(() => esm.createAccessEnabler({})).toThrow(cjs.EntitlementError)
    expect(() => cjs.createAccessEnabler({})).toThrow(esm.EntitlementError)
  })

  it('accepts a media token once, and not once for each', async () => {
    const sandbox = (await importInstalled('tve-enabler/sandbox')).createSandbox()
    const tv = (await importInstalled('tve-enabler')).createAccessEnabler(optionsFor(sandbox))
    await tv.setRequestor('EXAMPLE')
    await signIn(tv, sandbox)
    const { mediaToken } = await tv.getAuthorization('news')
    tv.stop()

    const verifyBy = (copy) => copy.verifyMediaToken(mediaToken, { publicKey: sandbox.publicKey, resource: 'news' })
    expect(await verifyBy(await importInstalled('tve-enabler/tokens'))).toMatchObject({ status: 'VALID_TOKEN' })
    expect(await verifyBy(requireCopy('tokens'))).toMatchObject({ reason: 'already_used' })
  })
})
