// Prints the client's size and where the bytes go, by part or with --modules by file. Fails if it has left its ceiling.
import { parseArgs } from 'node:util'
import { bundleClient } from './bundle.ts'
import { lowerBounds, partOf, profileBy } from './size-profile.ts'
import { size } from './size-targets.ts'
import { renderTable } from './table.ts'

/** Gzipped bytes with XState external. It follows the size in both directions, so that each change shows in review. */
const SIZE_CEILING = 26_550

const { values } = parseArgs({ options: { modules: { type: 'boolean' } } })

console.log(renderTable(['Figure', 'Measured', 'Baseline', 'Ratio', 'Target'], await size()))
console.log(`\n${await (values.modules ? profileBy('File', (path) => path) : profileBy('Part', partOf))}`)
console.log(`\n${await lowerBounds()}\n`)

const { gzipped } = await bundleClient({ external: ['xstate'] })
if (gzipped > SIZE_CEILING || gzipped < 0.97 * SIZE_CEILING) {
  const suggested = Math.ceil((1.01 * gzipped) / 50) * 50
  console.error(
    `The client takes ${gzipped} bytes, ${gzipped > SIZE_CEILING ? 'over' : 'well under'} its ceiling of ${SIZE_CEILING}. ` +
      `If that is meant, set SIZE_CEILING in test/bench/size.ts to ${suggested} and update docs/performance.md.`,
  )
  process.exitCode = 1
} else {
  console.log(`The client is ${SIZE_CEILING - gzipped} bytes under its ceiling of ${SIZE_CEILING}.`)
}
