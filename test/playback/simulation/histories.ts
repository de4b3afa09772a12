import fc from 'fast-check'

export const [SECOND, MINUTE] = [1000, 60_000]

const oneOf = fc.constantFrom
const step = (weight, name, ...values) => ({ weight, arbitrary: fc.tuple(fc.constant(name), ...values) })

const tab = oneOf(0, 0, 1)
const resource = oneOf('news', 'news', 'movies', 'kids', 'premium')
const provider = oneOf('cablevue', 'cablevue', 'cablevue', 'skyband', 'temppass', 'promopass')
const endpoint = oneOf('startStream', 'startStream', 'heartbeat', 'endStream', 'runningStreams', 'authorize')
const effect = oneOf(
  { status: 503 },
  { status: 429 },
  { drop: 'request' },
  { drop: 'response' },
  { hang: true },
  { delayMs: 8 * SECOND },
  { arrivesAfterMs: 2 * SECOND },
)

const anyStep = fc.oneof(
  step(12, 'play', tab, resource),
  step(2, 'stop', tab),
  step(3, 'takeOver', tab),
  step(4, 'signIn', tab, provider),
  step(2, 'signInByRedirect', tab),
  step(1, 'choose', tab, oneOf('cablevue', null)),
  step(1, 'logOut', tab),
  step(1, 'reload', tab),
  step(1, 'remount', tab),
  step(1, 'playerBreaks', tab),
  step(7, 'wait', oneOf(100, 4 * SECOND, 46 * SECOND, 46 * SECOND, 3 * MINUTE, 11 * MINUTE)),
  step(1, 'sleep', oneOf(30 * SECOND, 20 * MINUTE)),
  step(3, 'watchElsewhere', fc.boolean()),
  step(1, 'stopElsewhere'),
  step(1, 'setLimit', oneOf(1, 2)),
  step(3, 'fault', endpoint, effect),
  step(1, 'outage', oneOf(5 * SECOND, 2 * MINUTE)),
  step(1, 'dropProfiles'),
)

/** The second step comes so many microtasks after the first. */
const race = fc.tuple(fc.constant('race'), anyStep, oneOf(0, 1, 3, 10, 40), anyStep)

const histories = fc.record({
  setup: fc.record({
    apps: oneOf([{}], [{}], [{}, {}]),
    remote: oneOf(false, false, false, false, true),
    flow: oneOf('redirect', 'redirect', 'second-screen'),
    monitoring: oneOf(undefined, 'on', 'on', 'on', 'required'),
    streamLimit: oneOf(1, 1, 2),
    limitsEachChannel: oneOf(false, false, true),
    sessionMs: oneOf(MINUTE, 5 * MINUTE),
    signInMs: oneOf(10 * MINUTE, 600 * MINUTE),
    latencyMs: oneOf(0, 0, 60),
    playerStartMs: oneOf(0, 0, 300),
    startsSignedIn: fc.boolean(),
  }),
  steps: fc.array(fc.oneof({ weight: 5, arbitrary: anyStep }, race), { minLength: 6, maxLength: 24, size: 'max' }),
})

export const historyOf = (seed) => JSON.parse(JSON.stringify(fc.sample(fc.noBias(histories), { seed, numRuns: 1 })[0]))
