import { readFileSync } from 'node:fs'
import { createGateway } from 'tve-enabler/gateway'
import { describe, expect, it } from 'vitest'
import { DEFAULT_LIMITS } from '../../src/gateway/load/limits.ts'
import { createWorld } from './world.ts'

const read = (path) => readFileSync(new URL(`../../docs/${path}`, import.meta.url), 'utf8')
const [runbook, alerts] = ['gateway/runbook.md', 'examples/deploy/alerts.yaml'].map(read)
const all = (pattern, text) => [...new Set(text.match(pattern))].sort()

describe("the operator's manual", () => {
  it('has each limit with its default', () => {
    const rows = [...read('gateway/deploying.md').matchAll(/^\| `(\w+)` +\| ([\d.]+) +\|/gm)]
    expect(Object.fromEntries(rows.map(([, name, value]) => [name, Number(value)]))).toEqual(DEFAULT_LIMITS)
  })

  it('has each metric, and alerts on no other', async () => {
    const scraped = await createGateway(createWorld().settings).admin.fetch(new Request('http://localhost/metrics'))
    const metrics = all(/(?<=^# HELP )tve_\w+/gm, await scraped.text())
    expect(all(/tve_\w+/g, runbook)).toEqual(metrics)
    expect(metrics).toEqual(expect.arrayContaining(all(/tve_\w+/g, alerts.replace(/_(bucket|count)\b/g, ''))))
  })

  it('has a section for each alert', () => {
    expect(all(/(?<=^### )\w+/gm, runbook)).toEqual(all(/(?<=alert: )\w+/g, alerts))
  })
})
