// A history is a list of steps, `[name, atMs, ...]`. Each is all that one device does, or one fault.
import fc from 'fast-check'
import { NETWORKS, PLATFORMS } from './places.ts'
import { ODD_VALUES } from './rude.ts'

const between = (min, max) => fc.integer({ min, max })
const oneOf = (...values) => fc.constantFrom(...values)
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })))
const step = (name, ...values) => fc.tuple(fc.constant(name), ...values)

/** Many come in the same instant, as they do at a kick-off. */
const instant = weighted([1, fc.constant(0)], [1, fc.constant(5000)], [3, between(0, 30_000)])
/** Half of all are in the hotel. */
const network = weighted([1, fc.constant('hotel')], [1, oneOf(...Object.keys(NETWORKS))])
const device = (name, ...values) => step(name, instant, network, oneOf(...Object.keys(PLATFORMS)), ...values)
const route = oneOf('play', 'play', 'play', 'guide', 'login', 'status')

const honest = weighted(
  [24, device('watch')],
  [3, device('launch')],
  [2, device('browse', between(1, 20))],
  [2, device('subscribe', oneOf('redirect', 'second-screen'), between(0, 6000), fc.boolean())],
)

const rude = weighted(
  [3, device('flood', route, between(10, 45), oneOf(0, 0, 200))],
  [4, device('sendOdd', oneOf('login', 'login', 'status', 'play', 'providers'), oneOf(...Object.keys(ODD_VALUES)))],
  [2, device('abandon', route, between(1, 12), oneOf(0, 1, 150, 1500))],
  [1, device('stall', between(2, 14), oneOf(100, 400_000))],
  [1, device('hoard')],
)

const fault = step(
  'fail',
  between(0, 20_000),
  oneOf('502', '502', 'offline', 'silence', 'pause', 'store', 'statement'),
  between(1000, 30_000),
)

const histories = fc.record({
  setup: fc.record({
    instances: between(1, 3),
    serviceMs: oneOf(0, 100, 300),
    storeMs: oneOf(0, 0, 2),
    hasLowCaps: fc.boolean(),
  }),
  steps: fc
    .tuple(
      fc.array(honest, { minLength: 17, maxLength: 27 }),
      fc.array(rude, { minLength: 1, maxLength: 4 }),
      fc.array(fault, { maxLength: 1 }),
    )
    .map((lists) => lists.flat().sort((one, other) => one[1] - other[1])),
})

export const historyOf = (seed: number) => fc.sample(fc.noBias(histories), { seed, numRuns: 1 })[0]
