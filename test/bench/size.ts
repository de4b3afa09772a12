// Prints the size budgets straight from the source, with no build. With --modules it also lists where the bytes go.
import { parseArgs } from 'node:util'
import { measureBudget, SIZE_BUDGETS } from './bundle.ts'

const { values } = parseArgs({ options: { modules: { type: 'boolean' } } })

for (const budget of SIZE_BUDGETS) {
  const { subject, baseline, allowed } = await measureBudget(budget, './src/index.ts')
  if (values.modules && !budget.external.length) {
    console.log('Minified bytes, before gzip:')
    for (const { path, bytes } of subject.kept) console.log(`${String(bytes).padStart(8)}  ${path}`)
  }
  const spare = allowed - subject.gzipped
  console.log(
    `${budget.figure}: ${subject.gzipped} bytes gzipped, ${(subject.gzipped / baseline.gzipped).toFixed(3)}× ` +
      `${budget.peer[1]} (${baseline.gzipped}). The limit is ${allowed}: ${Math.abs(spare)} ${spare < 0 ? 'OVER' : 'to spare'}.`,
  )
  if (spare < 0) process.exitCode = 1
}
