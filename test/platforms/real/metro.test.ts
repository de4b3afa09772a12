import { statSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { run } from '../../package/commands.ts'
import { HERMES, startEngine } from './engine.ts'
import { inApps, inModules, readApp, runNode } from './installed.ts'
import { createDevice, FLOWS, watchTv } from './journey.ts'

describe.each([
  ['without `exports`', 'plain.js', []],
  ['with `exports`', 'exports.js', ['--exports']],
])('an app that Metro bundled %s', (_, file, flags) => {
  let bundle
  beforeAll(async () => {
    await runNode('metro', 'bundle.js', file, ...flags)
    bundle = readApp(`metro/${file}`)
  })

  it.each(FLOWS)('signs in by %s, restarts, plays and logs out in Hermes', async (flow) => {
    await watchTv(createDevice(HERMES, [bundle, readApp('examples/native/bridge.js')], { flow }))
  })

  it('holds one copy of the package', () => {
    expect(bundle.match(/tve-enabler\.EntitlementError/g)).toHaveLength(1)
  })

  it('has the subpaths, which throw the error class of the main entry', async () => {
    const { evaluate, read } = await startEngine(HERMES)
    await evaluate(`${bundle}\ntry { tokens.parseToken('no token') } catch (error) { globalThis.thrown = error }`)
    expect(await read('thrown instanceof TveEnabler.EntitlementError')).toBe(true)
    expect(await read('machines.authenticationMachine.id')).toBe('authentication')
    expect(await read('remote.EntitlementError === TveEnabler.EntitlementError')).toBe(true)
  })

  it("compiles to bytecode with the current Hermes's compiler", async () => {
    const compiler = inModules('hermes-compiler/hermesc/linux64-bin/hermesc')
    await run(inApps('metro'), compiler, '-w', '-emit-binary', '-out', `${file}.hbc`, file)
    expect(statSync(inApps(`metro/${file}.hbc`)).size).toBeGreaterThan(0)
  })
})
