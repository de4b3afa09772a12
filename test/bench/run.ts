// Measures the built package beside its baselines: `npm run bench`, or `npm run bench -- restore heap` for some rows.
import { cpus, loadavg } from 'node:os'
import { heap, play, restore, snapshot } from './client.ts'
import { coldStart } from './cold-start.ts'
import { encryption } from './encryption.ts'
import { overload } from './gateway-overload.ts'
import { gateway } from './gateway.ts'
import { loopback } from './loopback.ts'
import { profile } from './profile.ts'
import { requests } from './requests.ts'
import { providers, requestors, resource } from './scale.ts'
import { size } from './size-rows.ts'
import { markdownTable, renderTable } from './table.ts'
import { verify } from './verify.ts'

const TABLES = [
  {
    headings: ['Figure', 'Measured', 'Baseline', 'Ratio'],
    benchmarks: { requests, size, snapshot, loopback, play, restore, heap, verify },
  },
  { headings: ['Cold start', 'Measured', 'Baseline', 'Ratio'], benchmarks: { coldStart } },
  {
    headings: ['At ten times the usual size', 'Measured', 'At the usual size', 'Ratio'],
    benchmarks: { providers, requestors, resource },
  },
  { headings: ['The gateway', 'Measured', 'Baseline', 'Ratio'], benchmarks: { gateway } },
  { headings: ['The gateway, overloaded', 'Measured', 'Baseline', 'Ratio'], benchmarks: { overload } },
  { headings: ['With encryptionKeys', 'Measured', 'Baseline', 'Ratio'], benchmarks: { encryption } },
  { headings: ['Time of one play', 'Share'], benchmarks: { profile }, render: markdownTable },
]

const names = TABLES.flatMap(({ benchmarks }) => Object.keys(benchmarks))
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names
const unknown = chosen.find((name) => !names.includes(name))
if (unknown !== undefined) {
  console.error(`There is no benchmark ${JSON.stringify(unknown)}. Choose from: ${names.join(', ')}.`)
  process.exit(2)
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}.`)
console.log('Times are medians. Timed clients have `pacing: false`, or pacing would be all that is measured.')

for (const { headings, benchmarks, render = renderTable } of TABLES) {
  const rows = []
  for (const [name, run] of Object.entries(benchmarks)) if (chosen.includes(name)) rows.push(...(await run()))
  if (rows.length) console.log(`\n${render(headings, rows)}`)
}
