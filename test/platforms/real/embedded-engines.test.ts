import { describe, expect, it } from 'vitest'
import { JAVASCRIPTCORE, startEngine, V8_OF_CHROMIUM_53 } from './engine.ts'
import { readApp, readScript } from './installed.ts'
import { createDevice, FLOWS, signIn, watchTv } from './journey.ts'

const library = readScript('tve-enabler.min.js')
const scripts = [library, readApp('node_modules/tve-enabler/docs/examples/native/bridge.js')]
const HOST_GLOBALS = 'console setTimeout fetch XMLHttpRequest AbortController URL TextEncoder atob crypto self window'

describe.each([
  ['JavaScriptCore', JAVASCRIPTCORE],
  ["Chromium 53's V8", V8_OF_CHROMIUM_53],
])('the script in %s', (_, command) => {
  it('has nothing of the web or of Node to lean on', async () => {
    const { read } = await startEngine(command)
    for (const name of HOST_GLOBALS.split(' ')) expect(await read(`typeof ${name}`), name).toBe('undefined')
  })

  it.each(FLOWS)('signs in by %s, restarts, plays and logs out', async (flow) => {
    await watchTv(createDevice(command, scripts, { flow }))
  })

  it("hands the host a refusal whole, with the provider's own words", async () => {
    const { sandbox, launch } = createDevice(command, scripts)
    const app = await launch()
    await signIn(app, sandbox)
    await expect(app.resultOf(app.call('getAuthorization', 'sports'))).rejects.toMatchObject({
      message: expect.any(String),
      details: expect.any(String),
      action: 'none',
      trace: expect.any(String),
    })
    await expect(app.resultOf(app.call('noSuchMethod'))).rejects.toThrow(/undefined/)
  })

  it('asks for deviceId, since it has no crypto to make one with', async () => {
    const app = await createDevice(command, scripts, { deviceId: undefined }).launch()
    await expect(app.resultOf(app.call('setRequestor', 'EXAMPLE'))).rejects.toThrow('deviceId')
  })

  it('asks for clock, since it has no timers', async () => {
    const { evaluate } = await startEngine(command)
    await evaluate(library)
    const [message] = await evaluate(`
      new Promise((resolve) => {
        const http = () => new Promise(() => {})
        const options = { baseUrl: 'https://sandbox.invalid', softwareStatement: 'x', domainName: 'example.tv' }
        resolve(TveEnabler.createAccessEnabler(Object.assign(options, { http, deviceId: 'tv' })).setRequestor('EXAMPLE'))
      }).catch((error) => postToHost(JSON.stringify(error.message)))`)
    expect(message).toMatch(/\bclock\b/)
  })
})
