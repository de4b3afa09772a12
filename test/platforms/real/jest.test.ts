import { expect, it } from 'vitest'
import { inApps, inModules, runNode } from './installed.ts'

it.each([
  ['the package under jsdom', 'jest/package', 'jsdom'],
  ['the package under Node', 'jest/package', 'node'],
  ['the testing kit', 'jest/testing-kit', 'jsdom'],
  ['the Testing Library example', 'examples/jest/', 'jsdom'],
])('Jest runs the tests of %s', async (_, files, environment) => {
  const flags = [
    '--json',
    '--no-color',
    '--runInBand',
    '--no-watchman',
    '--testTimeout=120000',
    `--cacheDirectory=${inApps('cache')}`,
  ]
  const report = JSON.parse(await runNode('.', inModules('jest/bin/jest.js'), ...flags, `--env=${environment}`, files))
  expect(report).toMatchObject({ numFailedTests: 0, numPendingTests: 0 })
  expect(report.numPassedTests).toBeGreaterThan(0)
})
