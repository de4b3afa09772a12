// The figures that do not vary between runs. The package tests hold them too.
import * as library from '../../dist/index.js'
import { createSandbox } from '../../dist/sandbox.js'
import { measureBudget, SIZE_BUDGETS } from './bundle.ts'
import { countRequests, REQUEST_FLOOR } from './journey.ts'
import { times } from './table.ts'

export async function requests() {
  const counts = Object.values(await countRequests(library, createSandbox())).join(', ')
  const floor = Object.values(REQUEST_FLOOR).join(', ')
  const figure = 'Requests: first launch, to first play, relaunch, next play'
  return [
    { figure, measured: counts, baseline: `${floor}, the protocol's floor`, target: 'equal', met: counts === floor },
  ]
}

export const size = () =>
  Promise.all(
    SIZE_BUDGETS.map(async (budget) => {
      const { subject, baseline, allowed } = await measureBudget(budget, './dist/index.js')
      return {
        figure: budget.figure,
        measured: `${subject.gzipped.toLocaleString('en')} B`,
        baseline: `${baseline.gzipped.toLocaleString('en')} B, \`${budget.peer[1]}\``,
        ratio: times(subject.gzipped / baseline.gzipped),
        target: `≤ ${budget.limit}×`,
        met: subject.gzipped <= allowed,
      }
    }),
  )
