// Draws each machine into docs/charts. With --check it only compares, and fails when stale.
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { renderSvg } from '../src/inspect/index.ts'
import { machines } from '../src/machines.ts'

const { values } = parseArgs({ options: { check: { type: 'boolean' } } })
const folder = fileURLToPath(new URL('../docs/charts', import.meta.url))

const charts = new Map<string, string>()
for (const [id, machine] of Object.entries(machines)) charts.set(`${id}.svg`, await renderSvg(machine))

await mkdir(folder, { recursive: true })
const present = (await readdir(folder)).filter((name) => name.endsWith('.svg'))

for (const name of new Set([...charts.keys(), ...present])) {
  const path = join(folder, name)
  const wanted = charts.get(name)
  // Git on Windows may check the files out with CRLF.
  const found = present.includes(name) ? (await readFile(path, 'utf8')).replaceAll('\r\n', '\n') : undefined
  if (found === wanted) continue
  if (values.check) {
    const fault = found === undefined ? 'is missing' : wanted === undefined ? 'has no machine' : 'is stale'
    console.error(`docs/charts/${name} ${fault}. Run "npm run charts" and commit the result.`)
    process.exitCode = 1
  } else {
    await (wanted === undefined ? rm(path) : writeFile(path, wanted))
    console.log(`${wanted === undefined ? 'Removed' : 'Wrote'} docs/charts/${name}`)
  }
}
