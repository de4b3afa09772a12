// Rewrites docs/api-report from the built package. `npm run test:package` fails while it is stale.
import { mkdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { readApi } from './api-report/read-api.ts'
import { renderReport, REPORT_FOLDER } from './api-report/render.ts'

const api = readApi(fileURLToPath(new URL('../dist', import.meta.url)))
const reports = await Promise.all(api.map(async (entry) => [entry.name, await renderReport(entry)] as const))

await rm(REPORT_FOLDER, { recursive: true, force: true })
await mkdir(REPORT_FOLDER)
for (const [name, text] of reports) await writeFile(join(REPORT_FOLDER, `${name}.md`), text)
console.log('Wrote docs/api-report. Review its diff: a line that changed or went may break users.')
