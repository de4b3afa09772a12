import { describeMachine, renderSvg } from 'tve-enabler/inspect'
import { machines } from 'tve-enabler/machines'
import { expect, it } from 'vitest'
import { faultsIn } from './geometry.ts'

/** Past this, either way, a chart that is shrunk to fit a laptop's screen cannot be read. */
const MAX_SIZE = 1350

it.each(Object.keys(machines))('draws %s with no overlap, no clipping and no arrow through a state', async (id) => {
  const svg = await renderSvg(machines[id])
  expect(faultsIn(svg, describeMachine(machines[id]))).toEqual([])
  const [, width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(svg)
  expect(Math.max(width, height)).toBeLessThanOrEqual(MAX_SIZE)
})
