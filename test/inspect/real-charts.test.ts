import { describeMachine, renderSvg } from 'tve-enabler/inspect'
import { machines } from 'tve-enabler/machines'
import { expect, it } from 'vitest'
import { createMachine } from 'xstate'
import { CAPTIONS } from '../../src/inspect/chart/captions.ts'
import { MAX_WIDTH } from '../../src/inspect/chart/layout.ts'
import { faultsIn, parseSvg } from './geometry.ts'

/** Two screens of a laptop. A chart that needs more should hand a part to a child machine. */
const MAX_HEIGHT = 2000

it.each(Object.keys(machines))('draws %s with no overlap, no clipping and no arrow through a state', async (id) => {
  const svg = await renderSvg(machines[id])
  expect(faultsIn(svg, describeMachine(machines[id]))).toEqual([])
  const [, width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(svg)
  expect(Number(width)).toBeLessThanOrEqual(MAX_WIDTH)
  expect(Number(height)).toBeLessThanOrEqual(MAX_HEIGHT)
})

it('has a state for each caption, and gives none to a machine that only shares a name', () => {
  const states = Object.values(machines).flatMap((machine) => describeMachine(machine).states)
  const captioned = states.flatMap(({ id, description }) => (description ? [[id, description]] : []))
  expect(new Map(captioned)).toEqual(CAPTIONS)
  const namesake = createMachine({ id: 'session', initial: 'locked', states: { locked: {} } })
  expect(describeMachine(namesake).states.filter(({ description }) => description)).toEqual([])
})

it("draws each step of a login's usual way as an arrow of its own", async () => {
  const chart = describeMachine(machines.authentication)
  const arrows = [...parseSvg(await renderSvg(machines.authentication)).querySelectorAll('.arrow[data-transitions]')]
    .flatMap((arrow) => arrow.getAttribute('data-transitions').split(' '))
    .map((index) =>
      `${chart.transitions[index].source} ${chart.transitions[index].targets}`.replaceAll('authentication.', ''),
    )
  const way =
    'starting choosingProvider showingPicker choosingProvider creatingSession navigating confirming savingProfile signedIn'.split(
      ' ',
    )
  expect(arrows).toEqual(expect.arrayContaining(way.slice(1).map((state, index) => `${way[index]} ${state}`)))
})
