import { describe, expect, it } from 'vitest'
import { createWorld } from './world.ts'

/** Each series of the gateway's own, summed over both instances. */
async function scrape(world) {
  const sums = {}
  for (const instance of [0, 1]) {
    const { text } = await world.admin('GET', '/metrics', {}, instance)
    for (const [, series, value] of text.matchAll(/^tve_(\S+) (\S+)$/gm)) {
      const name = series.replaceAll('"', '')
      sums[name] = (sums[name] ?? 0) + Number(value)
    }
  }
  return sums
}

describe('the metrics', () => {
  it('count answers and errors, and time the gateway, the service and the store', async () => {
    const world = createWorld()
    const device = await (await world.newDevice()).signIn()
    world.sandbox.fault({ endpoint: 'authorize', delayMs: 2000 })
    await device.post('play', { resource: 'news' })
    await device.post('play', { resource: 'premium' })
    world.store.failsWhen = (method) => method === 'get'
    await device.post('profile')
    expect(await scrape(world)).toMatchObject({
      'answers_total{route=play,status=200}': 1,
      'answers_total{route=play,status=403}': 1,
      'errors_total{code=authorization_denied_by_mvpd}': 1,
      'errors_total{code=storage_error}': 1,
      'answer_seconds_sum{route=play}': 2,
      'service_seconds_sum{endpoint=authorize,status=2xx}': 2,
      'store_seconds_count{method=get,outcome=failed}': 1,
    })
  })

  it('count each login once when it begins and once when it finishes, whoever sees it', async () => {
    const world = createWorld({ pacing: false })
    await (await (await world.newDevice()).signIn()).post('profile', { refresh: true })
    const [tv, idle, guest] = await Promise.all([1, 2, 3].map(() => world.newDevice({ flow: 'second-screen' })))
    const twice = (...request) => world.until(Promise.all([tv.start(...request), tv.start(...request)]))
    const [{ snapshot }] = await twice('login', { providerId: 'cablevue' })
    world.sandbox.activate(snapshot.code)
    await twice('status')
    await idle.post('login', { skipPicker: true })
    await idle.post('cancel')
    expect((await guest.post('login', { providerId: 'temppass' })).status).toBe(200)
    expect(await scrape(world)).toMatchObject({
      'logins_total{requestor=EXAMPLE,stage=begun}': 3,
      'logins_total{requestor=EXAMPLE,stage=finished}': 2,
      'logins_total{requestor=SISTER,stage=finished}': 0,
    })
  })

  it('show refusals, the breaker and draining', async () => {
    const world = createWorld({ newDevices: { burst: 1, intervalMs: 60_000 }, limits: { breakerFailures: 2 } })
    const devices = []
    for (let host = 1; host <= 4; host++) devices.push(await world.newDevice({}, { ip: `203.0.113.${host}` }))
    await world.send('/v1/devices', { method: 'POST' }, { ip: '203.0.113.1' })
    expect(await scrape(world)).toMatchObject({ 'breaker_state{state=closed}': 2, draining: 0 })
    world.sandbox.setOffline(true)
    for (const device of devices) await device.post('providers')
    await world.instances[0].drain()
    expect(await scrape(world)).toMatchObject({
      'refusals_total{limit=newDevices}': 1,
      'breaker_state{state=open}': 2,
      open_requests: 0,
      draining: 1,
    })
  })

  it('have no label that a caller chooses, and only so many that the service does', async () => {
    const world = createWorld({ pacing: false })
    const device = await (await world.newDevice()).signIn()
    await world.send('/stray-path')
    await device.post('play', { resource: 'stray-title' }, 'stray-requestor')
    await device.post('login', { providerId: 'stray-provider', force: true })
    for (let number = 0; number < 220; number++) {
      const body = { action: 'none', status: 400, code: `code_${number}`, message: 'No.' }
      world.sandbox.fault({ endpoint: 'authorize', status: 400, body })
      await device.post('play', { resource: 'news' })
    }
    const { text } = await world.admin('GET', '/metrics', {}, 0)
    expect(text.match(/^tve_errors_total/gm)).toHaveLength(101)
    expect(Object.keys(await scrape(world)).join()).not.toMatch(/stray|cablevue/)
    expect(text).toContain('process_cpu_seconds_total')
  })
})
