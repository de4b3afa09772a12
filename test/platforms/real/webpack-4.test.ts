import { beforeAll, describe, expect, it } from 'vitest'
import { JAVASCRIPTCORE, startEngine, V8_OF_CHROMIUM_53 } from './engine.ts'
import { readApp, runNode } from './installed.ts'
import { createDevice, FLOWS, watchTv } from './journey.ts'

async function bundle(entry, mode) {
  // webpack 4 hashes with MD4, which Node has switched off since version 17.
  const report = JSON.parse(await runNode('webpack-4', '--openssl-legacy-provider', 'bundle.js', entry, mode))
  expect([...report.errors, ...report.warnings]).toEqual([])
  return { kept: report.kept, code: readApp(`webpack-4/dist/${entry}`) }
}

describe('an app that webpack 4 bundled with no loader', () => {
  let app
  beforeAll(async () => void (app = await bundle('app.js', 'production')))

  it.each(FLOWS)("signs in by %s, restarts, plays and logs out in Chromium 53's V8", async (flow) => {
    await watchTv(createDevice(V8_OF_CHROMIUM_53, [app.code, readApp('examples/native/bridge.js')], { flow }))
  })

  it('holds nothing that it did not import', () => {
    expect(app.kept).toContainEqual(expect.stringContaining('machines/authorization/authorization.js'))
    expect(app.kept.filter((name) => /activation|apple-sso|mrss/.test(name))).toEqual([])
  })
})

it('webpack 4 resolves each subpath that a page can use', async () => {
  const { code } = await bundle('subpaths.js', 'none')
  const { evaluate, read } = await startEngine(JAVASCRIPTCORE)
  await evaluate('var window = this, console = { log() {} }')
  await evaluate(`${code}\ntry { parseToken('no token') } catch (error) { globalThis.thrown = error }`)
  expect(await read('thrown instanceof EntitlementError')).toBe(true)
  expect(await read('authenticationMachine.id')).toBe('authentication')
  for (const name of ['installAccessEnabler', 'renderSvg', 'relay', 'connectAccessEnabler']) {
    expect(await read(`typeof ${name}`), name).toBe('function')
  }
})
