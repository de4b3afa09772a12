import { defineConfig } from 'vitest/config'
import { sourceAliases } from './scripts/entries.ts'

const ALL = ['test/**/*.test.ts', 'docs/examples/**/*.test.ts']
const ELSEWHERE = [
  'test/browser/**',
  'test/gateway/redis/**',
  'test/package/**',
  'test/platforms/{apps,real}/**',
  '**/node_modules/**',
]

/** These replace globals or modules, so each needs a process of its own. The rest share one, which saves a third of the time. */
const ISOLATED = [
  'docs/examples/**/*.test.ts',
  'test/compat/*.test.ts',
  'test/inspect/{reading,view}.test.ts',
  'test/platforms/*.test.ts',
  'test/protocol/pages.test.ts',
  'test/storage-adapters/{file-faults,web}.test.ts',
  'test/testing/{failures,forgetful-cancel,time-out,traces}.test.ts',
  'test/testing/react/*.test.ts',
]

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    projects: [
      { extends: true, test: { name: 'shared', include: ALL, exclude: [...ELSEWHERE, ...ISOLATED], isolate: false } },
      { extends: true, test: { name: 'isolated', include: ISOLATED, exclude: ELSEWHERE } },
    ],
    // By default one core stays free, which on a machine with two halves the speed.
    maxWorkers: '100%',
    // Tests wait for events, never for a length of time, so these limits cost nothing until a test fails.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
  },
})
