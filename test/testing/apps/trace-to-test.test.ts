// @vitest-environment happy-dom
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { memoryStorage } from 'tve-enabler'
import { createRecorder } from 'tve-enabler/recorder'
import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { expect, it, onTestFinished, vi } from 'vitest'
import { journey } from '../../../docs/examples/generated-tests/journey.ts'
import { press } from './page.ts'
import { plantIn } from './plant.ts'

const APP = 'docs/examples/generated-tests/app.ts'
const page = readFileSync('docs/guides/trace-to-test.md', 'utf8').replaceAll('\r\n', '\n')
const [, faulty, fixed] = /```diff\n- (.*)\n\+ (.*)\n```/.exec(page)

let app
vi.mock('../../../docs/examples/generated-tests/app.ts', () => ({ startApp: (...given) => app.startApp(...given) }))
vi.mock('tve-enabler/testing', async (importOriginal) => {
  const { createJourney } = await importOriginal()
  return {
    createJourney: (options) => createJourney({ ...options, patienceMs: 0, timeoutMs: Infinity, traceDir: false }),
  }
})

/** An evening in front of the TV, which ends with a play during an outage. */
async function recordViewer() {
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock, keyBits: 512 })
  const recorder = createRecorder({ clock })
  const { baseUrl, softwareStatement } = sandbox
  const ports = { clock, storage: memoryStorage(), http: recorder.wrapHttp(sandbox.http), inspect: recorder.inspect }
  const evening = [
    () =>
      app.startApp(document.body, {
        baseUrl,
        softwareStatement,
        domainName: 'example.tv',
        flow: 'second-screen',
        ...ports,
      }),
    () => press('Sign in'),
    () => press('CableVue'),
    () => sandbox.activate(sandbox.sessions()[0].code),
    () => press('Play premium'),
    () => press('Play news'),
    () => clock.advance(45 * 60_000),
    () => sandbox.fault({ status: 502, times: Infinity }),
    () => press('Play news'),
  ]
  for (const moment of evening) {
    await moment()
    await clock.advance(20_000)
  }
  return recorder.exportTrace()
}

it("goes from the viewer's trace to a failing test, and from the fix to a passing one, as the page says", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewer-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const traceFile = join(folder, 'trace.json')
  app = plantIn(APP, [[fixed, faulty]])
  writeFileSync(traceFile, await recordViewer())

  const plan = journey.fromTrace(readFileSync(traceFile))
  const failure = await plan.run().catch((error) => error)
  expect(plan.unexpressed).toEqual([])
  expect(page).toContain(`\n${plan.title}\n`)
  expect(page).toContain(`\n${failure.message}\n`)

  app = plantIn(APP, [])
  await plan.run()
  await journey.plan(...failure.steps).run()
})
