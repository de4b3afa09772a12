import { describeMachine, renderSvg } from 'tve-enabler/inspect'
import { machines } from 'tve-enabler/machines'
import { expect, it } from 'vitest'
import { faultsIn } from './geometry.ts'

/** GitHub shrinks a picture to about 830 pixels. Past this width its labels are little more than half their size. */
const MAX_WIDTH = 1500

it.each(Object.keys(machines))('draws %s with no overlap, no clipping and no arrow through a state', async (id) => {
  const svg = await renderSvg(machines[id])
  expect(faultsIn(svg, describeMachine(machines[id]))).toEqual([])
  expect(Number(/ width="(\d+)"/.exec(svg)[1])).toBeLessThanOrEqual(MAX_WIDTH)
})
