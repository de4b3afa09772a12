import { describe, expect, it } from 'vitest'
import { createStage, MINUTE, SECOND } from './stage.ts'

// Each shape of answer that Adobe's pages on Concurrency Monitoring show, with data of our own.

const SESSION = '0a1b2c3d-0000-4000-8000-000000000001'
const BEGAN = '2026-03-01T20:15:00.500Z'
const DATED = { Date: 'Sun, 01 Mar 2026 20:00:00 GMT', 'Cache-Control': 'no-store' }
const expiresIn = (seconds) => new Date(Date.parse(DATED.Date) + seconds * SECOND).toUTCString()
const UNNAMED = { channel: 'Unknown', deviceName: 'Unknown', applicationName: 'Harbour TV', startedAt: BEGAN }
const SEEN = { applicationName: 'Harbour TV', startedAt: Date.parse(BEGAN) }

async function playWith(...faults) {
  const stage = createStage()
  for (const fault of faults) stage.sandbox.fault(fault)
  const { sandbox } = stage
  const sent = (endpoint) => sandbox.requests.filter((request) => request.endpoint === endpoint)
  return { ...stage, ...(await stage.watching({ monitored: true })), sent }
}

const granted = (headers) => ({ endpoint: 'startStream', status: 202, headers: { ...DATED, ...headers } })
const running = (body) => ({ endpoint: 'runningStreams', status: 200, body })

describe('a session that is granted', () => {
  it('is asked for under the application, the provider and the subscriber', async () => {
    const { sent, app } = await playWith()
    const [{ path, headers }] = sent('startStream')
    expect(path).toBe(`/v2/sessions/cablevue/${app.getSnapshot().profile.attributes.upstreamUserID.value}`)
    expect(atob(headers.authorization.replace('Basic ', ''))).toBe('sandbox-app:')
  })

  it.each([SESSION, `/v2/sessions/cablevue/x/${SESSION}`])(
    'is named by Location: %s, and each answer times the next heartbeat',
    async (Location) => {
      const { sent, clock } = await playWith(granted({ Location, Expires: expiresIn(40) }), {
        ...granted({ Expires: expiresIn(80) }),
        endpoint: 'heartbeat',
      })
      const start = clock.now()
      await clock.advance(90 * SECOND)
      expect(sent('heartbeat').map(({ path, at }) => [path.split('/').pop(), (at - start) / SECOND])).toEqual([
        [SESSION, 30],
        [SESSION, 90],
      ])
    },
  )

  it.each([202, 410])('is over once its end is answered with %i', async (status) => {
    const { stop, clock, newCalls } = await playWith({ endpoint: 'endStream', status })
    await stop()
    await clock.advance(MINUTE)
    expect(newCalls()).toEqual(['endStream'])
  })
})

describe('a conflict', () => {
  const violation = (conflicts, more) => ({ type: 'rule-violation', message: 'Too many', conflicts, ...more })
  const listed = [{ sessionId: 's-9', terminationCode: 'c0ffee', metadata: { channel: 'Harbour 2', deviceId: 'd-4' } }]
  const evaluationResult = {
    decision: 'DENY',
    obligations: [{ id: 'o-1', fulfillOn: 'DENY', attributes: {} }],
    associatedAdvice: [{ id: 'a-1', adviceType: 'rule-violation', attributes: { threshold: 1, conflicts: listed } }],
  }
  const withMetadata = violation({
    [SESSION]: [{ ...UNNAMED, terminationCode: 'c0ffee', metadata: { show: 'Tides' } }],
  })
  const FROM_LIST = [{ terminationCode: 'c0ffee', channel: 'Harbour 2', metadata: listed[0].metadata }]

  it.each([
    [
      'with metadata',
      { associatedAdvice: [withMetadata] },
      [{ ...SEEN, terminationCode: 'c0ffee', metadata: { show: 'Tides' } }],
    ],
    ['under two rules', { associatedAdvice: [withMetadata, withMetadata] }, [expect.objectContaining(SEEN)]],
    [
      'without metadata',
      { associatedAdvice: [violation({ [SESSION]: [{ ...UNNAMED, terminationCode: 'c0ffee' }] })] },
      [{ ...SEEN, terminationCode: 'c0ffee', metadata: {} }],
    ],
    ['inside evaluationResult', { evaluationResult }, FROM_LIST],
    ['beside an error', { status: 'error', error: { code: 'POLICY_VIOLATION' }, evaluationResult }, FROM_LIST],
    ['with empty entries', { associatedAdvice: [{ threshold: 0, scope: {}, conflicts: [{}] }], obligations: [{}] }, []],
    ['with no readable body', '<html>', []],
  ])('%s blocks the play, and takeOver names its streams', async (_, body, streams) => {
    const { shows, takeOver, sent } = await playWith({ endpoint: 'startStream', status: 409, body })
    expect(shows()).toEqual({ status: 'blocked', resource: 'news', reason: 'streamLimit', streams })
    await takeOver()
    expect(sent('startStream')[1].headers['x-terminate']).toBe(streams.length ? 'c0ffee' : undefined)
  })
})

describe('a heartbeat for a session that has gone', () => {
  it.each([
    [{ type: 'remote-termination', message: 'Ended', terminator: UNNAMED }, [{ ...SEEN, metadata: {} }]],
    [{ adviceType: 'remote-termination', attributes: { terminatedBy: 's-9', reason: 'Replaced' } }, []],
  ])('ends the stream on the advice %j', async (advice, streams) => {
    const body = { associatedAdvice: [advice], obligations: [] }
    const { shows, clock } = await playWith({ endpoint: 'heartbeat', status: 410, body })
    await clock.advance(MINUTE)
    expect(shows()).toEqual({ status: 'ended', resource: 'news', reason: 'takenOver', streams })
  })

  it.each([410, 404])('starts another after a bare %i', async (status) => {
    const { shows, clock, newCalls } = await playWith({ endpoint: 'heartbeat', status })
    await clock.advance(45 * SECOND)
    expect([shows().status, newCalls()]).toEqual(['playing', ['heartbeat', 'startStream']])
  })
})

describe('missing metadata', () => {
  const refresh = { namespace: 'adobe.primetime.cm', action: 'refresh', arguments: ['metadata'] }

  it.each([
    [refresh, '["package"]', 'needs more metadata: package.'],
    [[refresh], '[]', 'needs more metadata.'],
    [
      [refresh],
      '{"status":"success","data":["genre"],"timestamp":"2026-03-01T20:00:00Z"}',
      'needs more metadata: genre.',
    ],
  ])('is named after the obligations %j and the list %s', async (obligations, body, message) => {
    const { shows } = await playWith(
      { endpoint: 'startStream', status: 400, body: { associatedAdvice: [], obligations } },
      { endpoint: 'streamMetadata', status: 200, body },
    )
    expect(shows().error.message).toContain(message)
  })
})

describe('the running streams', () => {
  const entry = (sessionId, metadata) => ({ sessionId, startTime: 1772395200000, terminationCode: 'c0ffee', metadata })

  it.each([
    ['none', () => ({ runningStreams: [], otherStreams: 0 }), []],
    ["another device's", () => ({ runningStreams: [entry('theirs', { package: 'gold' })] }), []],
    [
      'one that superseded another',
      (playerId) => ({ runningStreams: [entry('ours', { superseded: 'dec0de', playerId })] }),
      ['ours'],
    ],
  ])('after a lost answer, with %s listed, only its own are ended', async (_, list, ended) => {
    const { sandbox, sent, stop } = await playWith({ endpoint: 'endStream', drop: 'response' })
    sandbox.fault(running(list(sandbox.streams()[0].metadata.playerId)))
    await stop()
    expect(
      sent('endStream')
        .slice(1)
        .map(({ path }) => path.split('/').pop()),
    ).toEqual(ended)
    expect(sent('runningStreams')).toHaveLength(1)
  })

  it('tell its own lost session from the others in a conflict that has no metadata', async () => {
    const { sandbox, sent, play, stop } = await playWith()
    const [{ metadata }] = sandbox.streams()
    await stop()
    const body = { associatedAdvice: [{ conflicts: { [SESSION]: [{ ...UNNAMED, terminationCode: 'c0ffee' }] } }] }
    sandbox.fault({ endpoint: 'startStream', status: 409, body })
    sandbox.fault(running({ runningStreams: [entry(SESSION, metadata)] }))
    expect([(await play('news')).status, sent('startStream').at(-1).headers['x-terminate']]).toEqual([
      'playing',
      'c0ffee',
    ])
  })
})

it('sits out a 429 until its Expires', async () => {
  const { clock, newCalls } = await playWith({ ...granted({ Expires: expiresIn(17) }), status: 429 })
  await clock.advance(17 * SECOND - 1)
  expect(newCalls()).toEqual([])
  await clock.advance(1)
  expect(newCalls()[0]).toBe('startStream')
})

it("takes a captive portal's page for an outage", async () => {
  const { shows, sandbox, clock } = await playWith({ endpoint: 'startStream', status: 200, body: '<html>' })
  await clock.advance(3 * SECOND)
  expect([shows().status, sandbox.streams().length]).toEqual(['playing', 1])
})
