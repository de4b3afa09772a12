import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { readApi } from '../../scripts/api-report/read-api.ts'
import { renderReport, REPORT_FOLDER } from '../../scripts/api-report/render.ts'
import { app, packageIn } from './installed.ts'

const namesOf = (declarations) => declarations.map(({ name }) => name)

describe.each(readApi(join(packageIn(app), 'dist')))('the entry point $name', (entry) => {
  it('matches the committed report', async () => {
    const committed = readFileSync(join(REPORT_FOLDER, `${entry.name}.md`), 'utf8')
    const fix = 'The public API changed. If that is meant, run "npm run api-report" and commit the result'
    expect(await renderReport(entry), fix).toBe(committed)
  })

  it('has no `any`', () => {
    expect(namesOf([...entry.exported, ...entry.referenced].filter(({ hasAny }) => hasAny))).toEqual([])
  })

  it('has a doc comment on each export', () => {
    expect(namesOf(entry.exported.filter(({ isDocumented }) => !isDocumented))).toEqual([])
  })
})
