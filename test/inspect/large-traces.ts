import fc from 'fast-check'

const range = (count) => Array.from({ length: count }, (_, index) => index)

/** `parentOf` gives the index of each state's parent. Arrows join states at random, but the same on each run. */
function chartOf({ states, arrows, parentOf = () => 0, ends = states - 1, text = (name) => name, type = 'compound' }) {
  const parents = range(states).map((index) => (index ? parentOf(index) : undefined))
  const end = fc.integer({ min: 1, max: ends }).map((index) => `s${index}`)
  return {
    id: 'large',
    states: parents.map((parent, index) => ({
      id: `s${index}`,
      name: text(`state${index}`),
      ...(index && { parent: `s${parent}` }),
      type: parents.includes(index) ? type : 'atomic',
      initial: index > 0 && parents.indexOf(parent) === index,
      description: text(''),
      invokes: [],
      entry: [],
      exit: [],
    })),
    transitions: fc
      .sample(fc.noBias(fc.tuple(end, end)), { seed: 1, numRuns: arrows })
      .map(([source, target], index) => ({ source, targets: [target], event: text(`event${index}`), actions: [] })),
  }
}

function traceOf(shape, count = 1) {
  const chart = chartOf(shape)
  const states = chart.states.map(({ id }) => id).slice(0, count > 1 ? 100 : 2)
  const step = (id) => ({ kind: 'step', id, time: id, run: id, chart: 0, event: 'start', transitions: [], states })
  const steps = range(2 * count).map((index) => ({ ...step(2 * index), status: 'active' }))
  return {
    format: 'tve-enabler-trace',
    version: 1,
    charts: [chart],
    dropped: 0,
    earlier: steps.slice(0, count),
    entries: steps.slice(count),
    marks: range(count).map((index) => ({ kind: 'mark', id: 2 * index + 1, time: 0, text: 'A mark' })),
  }
}

const chain = (index) => index - 1
const tree = (index) => Math.floor((index - 1) / 3)
const long = (name) => `${name} ${'word '.repeat(390)}`

/** Traces at the limits of `importTrace`, and the largest of each shape that are still drawn with arrows. */
export const LARGE_TRACES = {
  '200 states and 500 arrows': () => traceOf({ states: 200, arrows: 500 }),
  '200 states in a tree': () => traceOf({ states: 200, arrows: 500, parentOf: tree }),
  '200 states, each inside the last': () => traceOf({ states: 200, arrows: 0, parentOf: chain }),
  '100 states, each inside the last': () => traceOf({ states: 100, arrows: 2, parentOf: chain }),
  '55 states, each inside the last': () => traceOf({ states: 55, arrows: 0, parentOf: chain }),
  '199 parallel regions': () => traceOf({ states: 200, arrows: 0, type: 'parallel' }),
  '500 arrows among 7 states': () => traceOf({ states: 8, arrows: 500 }),
  '500 arrows among 13 states': () => traceOf({ states: 14, arrows: 500 }),
  '60 states and 140 arrows': () => traceOf({ states: 60, arrows: 140 }),
  '40 states in a tree, and 35 arrows': () => traceOf({ states: 40, arrows: 35, parentOf: tree }),
  'the longest texts': () => traceOf({ states: 200, arrows: 500, text: long }),
  'the longest texts on few arrows': () => traceOf({ states: 4, arrows: 500, text: long }),
  '30,000 entries and 20,000 machines': () => traceOf({ states: 200, arrows: 500 }, 10_000),
}
