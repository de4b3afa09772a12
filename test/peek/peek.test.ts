import fc from 'fast-check'
import { peekSnapshot } from 'tve-enabler/peek'
import { expect, it, onTestFinished, vi } from 'vitest'
import { bundle } from '../bench/bundle.ts'
import { createDevice, DAY, HOUR, MINUTE, plainStorage } from '../support/device.ts'

const INITIALIZING = { status: 'initializing' }

function setUp() {
  const device = createDevice({ storage: plainStorage(), remote: false })
  const { sandbox, storage, clock } = device
  const { baseUrl, softwareStatement } = sandbox
  const peek = (options) =>
    peekSnapshot({ baseUrl, softwareStatement, requestorId: 'EXAMPLE', storage, clock, ...options })
  return { ...device, peek }
}

const provider = fc.constantFrom('cablevue', 'skyband', 'temppass', 'promopass')
const STEP = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant('signIn'), provider) },
  { weight: 2, arbitrary: fc.constant(['play']) },
  fc.tuple(fc.constantFrom('beginLogin', 'removeProvider'), provider),
  fc.constantFrom(['signOut'], ['useSisterApp'], ['newerFormat']),
  {
    weight: 2,
    arbitrary: fc.tuple(fc.constant('jump'), fc.constantFrom(MINUTE, 11 * MINUTE, -3 * HOUR, 3 * HOUR, 31 * DAY)),
  },
  fc.tuple(fc.constant('damage'), fc.nat(), fc.nat()),
  fc.tuple(fc.constant('change'), fc.constantFrom('deviceId', 'softwareStatement', 'requestorId', 'spelling')),
)

/** Lives through the steps, and returns the options of the launch that follows them. */
async function live({ sandbox, storage, clock, create, finish, wrongClock }, flow, steps) {
  const options = { flow, clock: wrongClock(0), requestorId: 'EXAMPLE', tempPassIdentity: { email: 'hash' } }
  const edit = (key, change) => key && storage.items.set(key, change(storage.items.get(key)))
  async function inApp(act, { requestorId, ...own } = options) {
    const app = create(own)
    await finish(app.setRequestor(requestorId))
      .then(() => act(app))
      .catch(() => {})
    await clock.advance(0)
    app.stop()
  }
  const changes = {
    deviceId: { deviceId: async () => 'another device' },
    softwareStatement: { softwareStatement: sandbox.softwareStatementFor('EXAMPLE', 'SISTER') },
    requestorId: { requestorId: 'SISTER' },
    spelling: { baseUrl: ' HTTPS://Sandbox.invalid:443/', softwareStatement: `\ufeff${sandbox.softwareStatement}\r\n` },
  }
  const acts = {
    signIn: (id) => inApp((app) => app.signIn(id, { force: true })),
    beginLogin: (id) => inApp((app) => app.beginLogin(id, { force: true })),
    play: () => inApp((app) => app.play()),
    signOut: () => inApp((app) => app.signOut()),
    useSisterApp: () => inApp((app) => app.signIn('fiberline'), { ...options, requestorId: 'SISTER' }),
    removeProvider: (id) => sandbox.removeProvider(id),
    jump: (ms) => (options.clock.offsetMs += ms),
    change: (what) => Object.assign(options, changes[what]),
    newerFormat: () => edit([...storage.items.keys()][0], (text) => text.replace('"version":1', '"version":9')),
    damage: (which, where) =>
      edit(
        [...storage.items.keys()][which % storage.items.size],
        (text) => text.slice(0, where % text.length) + text.slice((where % text.length) + 1),
      ),
  }
  for (const [name, ...values] of steps) await acts[name](...values)
  return options
}

it('says what the launch then says, and says it whenever that launch has nothing to ask', async () => {
  let signedIn = 0
  const agrees = async (flow, steps) => {
    const device = setUp()
    const options = await live(device, flow, [['signIn', 'cablevue'], ...steps])
    const stored = new Map(device.storage.items)
    device.newRequests()
    const hint = await device.peek(options)
    expect([device.storage.items, device.newRequests()]).toEqual([stored, []])

    const { requestorId, ...own } = options
    const app = device.create(own)
    await device.finish(app.setRequestor(requestorId)).catch(() => {})
    const isKnown = app.status() === 'signedIn' && !device.newRequests().length
    expect(hint).toStrictEqual(isKnown || hint.status === 'signedIn' ? app.getSnapshot() : INITIALIZING)
    if (hint.status === 'signedIn') signedIn++
    app.stop()
  }
  const numRuns = Number(process.env.PEEK_RUNS ?? 60)
  const histories = fc.asyncProperty(
    fc.constantFrom('redirect', 'second-screen'),
    fc.array(STEP, { maxLength: 6 }),
    agrees,
  )
  await fc.assert(histories, { seed: Number(process.env.SEED ?? 1), numRuns })
  expect(signedIn / numRuns).toSatisfy((share) => share > 0.3 && share < 0.9)
})

it('reads localStorage by default, and knows nothing where there is none', async () => {
  const { signedIn, peek, storage } = setUp()
  await signedIn()
  expect(await peek({ storage: undefined })).toEqual(INITIALIZING)
  vi.stubGlobal('localStorage', storage)
  onTestFinished(() => void vi.unstubAllGlobals())
  expect((await peek({ storage: undefined })).status).toBe('signedIn')
})

it('knows nothing when storage fails or hangs, and leaves no timer', async () => {
  const { peek, finish, clock } = setUp()
  for (const getItem of [() => Promise.reject(new Error('Locked')), () => new Promise(() => {})]) {
    expect([await finish(peek({ storage: { getItem } })), clock.pendingTimers()]).toEqual([INITIALIZING, 0])
  }
})

it.each(['baseUrl', 'softwareStatement', 'requestorId'])('refuses to go without %s', async (name) => {
  await expect(setUp().peek({ [name]: undefined })).rejects.toThrow(`${name} must be text`)
})

it('reaches no dependency', async () => {
  const { reached, gzipped } = await bundle('./src/peek.ts', 'peekSnapshot')
  expect([reached.filter((path) => path.includes('node_modules')), gzipped < 4000]).toEqual([[], true])
})
