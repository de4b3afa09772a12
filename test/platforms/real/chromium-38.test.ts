import { parse, tokenizer } from 'acorn'
import { createGateway, memoryGatewayStore } from 'tve-enabler/gateway'
import { describe, expect, it } from 'vitest'
import { createRealm } from '../realm.ts'
import { JAVASCRIPTCORE, startEngine, V8_OF_CHROMIUM_38 } from './engine.ts'
import { readApp, readScript } from './installed.ts'
import { createDevice, FLOWS, REDIRECT_URL, watchTv } from './journey.ts'

const library = () => readScript('tve-enabler-remote.min.js')

/** The bridge is written for the main script, and an app moves to the remote client by changing one call. */
const AS_THE_MAIN_SCRIPT =
  'var globalThis = this, TveEnabler = { createAccessEnabler: TveEnablerRemote.connectAccessEnabler }'

function throughGateway({ baseUrl, softwareStatement, http }, clock) {
  const gateway = createGateway({
    ...{ baseUrl, softwareStatement, http, clock, store: memoryGatewayStore({ clock }) },
    ...{ domainName: 'example.tv', requestorIds: ['EXAMPLE'], redirectUrls: [REDIRECT_URL] },
  })
  return {
    async http({ url, ...request }) {
      const response = await gateway.fetch(new Request(url, request), { ip: '127.0.0.1' })
      return { status: response.status, headers: Object.fromEntries(response.headers), body: await response.text() }
    },
    options: { gatewayUrl: 'https://gateway.invalid' },
    expected: { aborted: [], deviceId: expect.stringMatching(/^[\w-]+$/) },
  }
}

/** Lists the engine's built-ins as a script would name them: `Reflect`, `Object.assign`, `.startsWith(`. */
const LIST_BUILT_INS = `(function (root) {
  var names = Object.getOwnPropertyNames(root)
  'Array Error Function JSON Map Math Number Object Promise RegExp Set String Symbol'.split(' ').forEach(function (owner) {
    Object.getOwnPropertyNames(root[owner]).forEach(function (name) { names.push(owner + ' . ' + name) })
    Object.getOwnPropertyNames(root[owner].prototype || {}).forEach(function (name) { names.push('. ' + name + ' (') })
  })
  return names
})(Function('return this')())`

/** The built-ins that a script names and Chromium 38's V8 lacks once it has loaded, also on paths that no test runs. */
async function unmetNeeds(script) {
  const { evaluate, read } = await startEngine(V8_OF_CHROMIUM_38)
  await evaluate(script)
  const present = await read(LIST_BUILT_INS)
  const code = Array.from(tokenizer(script, { ecmaVersion: 5 }), ({ start, end }) => script.slice(start, end)).join(' ')
  const needs = createRealm({})(LIST_BUILT_INS).filter((name) => !present.includes(name) && code.includes(` ${name} `))
  return [...new Set(needs)].map((name) => name.replace(/[ (]/g, '')).sort()
}

it('the search for unmet needs finds globals, functions and methods', async () => {
  const script = 'function unused(a) { return Reflect.has(Array.from(a).map(String), a.includes(Object.keys(a))) }'
  expect(await unmetNeeds(script)).toEqual(['.includes', 'Array.from', 'Reflect'])
})

describe('the remote script', () => {
  it('is ES5, and adds one global', async () => {
    expect(() => parse(library(), { ecmaVersion: 5 })).not.toThrow()
    const run = createRealm({}, library())
    expect([...run('Object.keys(self)')].sort()).toEqual(['TveEnablerRemote', 'self'])
  })

  it("names no built-in that Chromium 38's V8 lacks, but four that it can do without", async () => {
    expect(await unmetNeeds(library())).toEqual(['Symbol.hasInstance', 'console', 'globalThis', 'self'])
  })
})

describe.each([
  ["Chromium 38's V8", V8_OF_CHROMIUM_38],
  ['a current engine', JAVASCRIPTCORE],
])('the remote script in %s', (_, command) => {
  it.each(FLOWS)('signs in by %s, restarts, plays and logs out through a gateway', async (flow) => {
    const scripts = [library(), AS_THE_MAIN_SCRIPT, readApp('examples/native/bridge.js')]
    await watchTv(createDevice(command, scripts, { flow }, throughGateway))
  })

  it('throws errors that `instanceof` knows', async () => {
    const { evaluate, read } = await startEngine(command)
    await evaluate(`${library()}try { TveEnablerRemote.connectAccessEnabler({}) } catch (error) { var thrown = error }`)
    expect(
      await read('[thrown instanceof TveEnablerRemote.EntitlementError, thrown instanceof Error, thrown]'),
    ).toEqual([
      true,
      true,
      { code: 'invalid_argument', action: 'none', message: expect.stringContaining('gatewayUrl') },
    ])
  })
})
