import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { expect, it } from 'vitest'

const BASIC = { Authorization: `Basic ${btoa('sandbox-app:')}` }

function setUp(options) {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, ...options })
  const call = (method, path, headers) =>
    sandbox.http({ method, url: `${sandbox.baseUrl}/v2/${path}`, headers: { ...BASIC, ...headers } })
  const start = (query = '', headers) => call('POST', `sessions/cablevue/ann${query}`, headers)
  const on = (method, { headers }, query = '') => call(method, `sessions/cablevue/ann/${headers.location}${query}`)
  return { clock, sandbox, call, start, on }
}

it('keeps a session for a minute after each heartbeat, and then answers a bare 410', async () => {
  const { clock, start, on } = setUp()
  const session = await start()
  expect(Date.parse(session.headers.expires) - Date.parse(session.headers.date)).toBe(60_000)
  await clock.advance(59_999)
  expect((await on('POST', session)).status).toBe(202)
  await clock.advance(60_000)
  expect([await on('POST', session), await on('DELETE', session)]).toMatchObject(
    Array(2).fill({ status: 410, body: '' }),
  )
})

it('counts each subscriber apart, and ends the streams that X-Terminate names', async () => {
  const { start, on, call } = setUp({ streamLimit: 1 })
  const first = await start('?deviceName=Den')
  expect((await call('POST', 'sessions/cablevue/bob')).status).toBe(202)
  const refusal = await start()
  const [{ terminationCode, deviceName }] = JSON.parse(refusal.body).associatedAdvice[0].conflicts[
    first.headers.location
  ]
  expect([refusal.status, deviceName]).toEqual([409, 'Den'])

  expect((await start('?deviceName=Attic', { 'X-Terminate': terminationCode })).status).toBe(202)
  expect(JSON.parse((await on('POST', first)).body).associatedAdvice).toMatchObject([
    { terminator: { deviceName: 'Attic' } },
  ])
  const { runningStreams } = JSON.parse((await call('GET', 'runningStreams/cablevue/ann')).body)
  expect(runningStreams).toMatchObject([{ metadata: { superseded: terminationCode } }])
})

it('refuses an unknown application, an unknown session, and a change of channel', async () => {
  const { start, on } = setUp()
  expect((await start('', { Authorization: `Basic ${btoa('other:')}` })).status).toBe(401)
  expect((await on('POST', { headers: { location: 'invented' } })).status).toBe(404)
  const session = await start('?channel=news')
  expect([
    (await on('POST', session, '?channel=news')).status,
    (await on('POST', session, '?channel=film')).status,
  ]).toEqual([202, 400])
})

it('answers 429 from the 201st call of a minute, until that minute is over', async () => {
  const { clock, start, on } = setUp()
  const session = await start()
  await clock.advance(10_000)
  for (let count = 0; count < 200; count++) {
    if (count === 50) await clock.advance(40_000)
    expect((await on('POST', session)).status).toBe(202)
  }
  const { status, headers } = await on('DELETE', session)
  expect([status, Date.parse(headers.expires) - clock.now()]).toEqual([429, 20_000])
  await clock.advance(20_000)
  expect((await on('DELETE', session)).status).toBe(202)
})

it('names what is wrong with a call to its controls', () => {
  const { sandbox } = setUp({ streamLimit: 1 })
  const end = sandbox.watchElsewhere()
  expect(() => sandbox.watchElsewhere()).toThrow(/limit of 1/)
  expect(() => sandbox.watchElsewhere({ account: 'nobody' })).toThrow(/no account "nobody"/)
  expect(() => sandbox.setStreamLimit(-1)).toThrow(/whole number/)
  end()
  expect(sandbox.streams()).toEqual([])
})
