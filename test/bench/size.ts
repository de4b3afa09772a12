// Prints the client's size and where the bytes go, by part or with --modules by file. Fails if it is over its ceiling.
import { parseArgs } from 'node:util'
import { bundleClient } from './bundle.ts'
import { partOf, profileBy } from './size-profile.ts'
import { size } from './size-rows.ts'
import { renderTable } from './table.ts'

/** Gzipped bytes, XState included. */
const SIZE_CEILING = 50_000

const { values } = parseArgs({ options: { modules: { type: 'boolean' } } })

console.log(renderTable(['Figure', 'Measured', 'Baseline', 'Ratio'], await size()))
console.log(`\n${await (values.modules ? profileBy('File', (path) => path) : profileBy('Part', partOf))}\n`)

const { gzipped } = await bundleClient()
if (gzipped > SIZE_CEILING) {
  console.error(`The client takes ${gzipped} bytes, over its ceiling of ${SIZE_CEILING}.`)
  process.exitCode = 1
} else {
  console.log(`The client is ${SIZE_CEILING - gzipped} bytes under its ceiling of ${SIZE_CEILING}.`)
}
