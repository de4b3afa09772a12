import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Window } from 'happy-dom'
import { expect, it, vi } from 'vitest'
import { journey } from '../../docs/examples/generated-tests/journey.ts'

// The example's app, less one line.
vi.mock('../../docs/examples/generated-tests/app.ts', async () => {
  const source = readFileSync(join(import.meta.dirname, '../../docs/examples/generated-tests/app.ts'), 'utf8')
  const folder = mkdtempSync(join(tmpdir(), 'forgetful-'))
  writeFileSync(join(folder, 'app.ts'), source.replace('tv.setSelectedProvider(null)', ''))
  return import(/* @vite-ignore */ join(folder, 'app.ts')).finally(() => rmSync(folder, { recursive: true }))
})

// Each failing plan would otherwise wait a second for the screen to change.
vi.mock('tve-enabler/testing', async (importOriginal) => {
  const { createJourney } = await importOriginal()
  return { createJourney: (options) => createJourney({ ...options, patienceMs: 0, timeoutMs: Infinity }) }
})

vi.stubGlobal('document', new Window().document)

it("fails the example's tests at the step cancel, when Cancel forgets setSelectedProvider(null)", async () => {
  const plans = journey.everyTransition()
  const failures = []
  for (const plan of plans) failures.push(await plan.run().catch((failure) => failure))

  expect(failures.map((failure) => failure?.step)).toEqual(plans.map(({ steps }) => steps.find((s) => s === 'cancel')))
  const { message, steps } = failures.find(Boolean)
  expect(steps).toEqual(['launch', 'signIn', 'cancel'])
  expect(
    readFileSync(join(import.meta.dirname, '../../docs/guides/testing.md'), 'utf8').replaceAll('\r\n', '\n'),
  ).toContain(message)
})
