import { expect, it } from 'vitest'
import { createActor, setup } from 'xstate'
import { createChartCoverage } from './chart-coverage.ts'

const child = setup({ guards: { isLucky: () => false } }).createMachine({
  id: 'child',
  initial: 'deciding',
  states: { deciding: { always: [{ guard: 'isLucky', target: 'won' }, { target: 'lost' }] }, won: {}, lost: {} },
})
const parent = setup({ actors: { child } }).createMachine({
  id: 'parent',
  initial: 'resting',
  states: { resting: { on: { play: 'playing', ignore: {} } }, playing: { invoke: { src: 'child' } } },
})

function run(logic, ...types) {
  const coverage = createChartCoverage({ parent, child })
  const actor = createActor(logic, { inspect: coverage.inspect }).start()
  for (const type of types) actor.send({ type })
  return coverage
}

it("counts what a child takes in its first step, and lists all that wasn't taken", () => {
  const { missed, report } = run(parent, 'play')

  expect(missed()).toEqual(['parent.resting: ignore', 'child.won', 'child.deciding: always [isLucky] -> won'])
  expect(report()).toMatch(/All: 66.6% +4\/5 +2\/4$/)
})

it('counts the steps of a machine that `provide` made, and a transition that does nothing', () => {
  const lucky = parent.provide({ actors: { child: child.provide({ guards: { isLucky: () => true } }) } })

  expect(run(lucky, 'ignore', 'play').missed()).toEqual(['child.lost', 'child.deciding: always -> lost'])
})
