import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config'
import { sourceAliases } from './scripts/entries.ts'

const ALL = ['test/**/*.test.ts', 'docs/examples/**/*.test.ts']
const ELSEWHERE = [
  'test/browser/**',
  'test/engines/**',
  'test/gateway/redis/**',
  'test/package/**',
  'test/platforms/{apps,real}/**',
  '**/node_modules/**',
]

/** These replace globals or modules, so each needs a process of its own. The rest share one, which saves a third of the time. */
const ISOLATED = [
  'docs/examples/**/*.test.ts',
  'test/bindings/*.test.ts',
  'test/compat/*.test.ts',
  'test/inspect/{playback,reading,remote,view}.test.ts',
  'test/platforms/*.test.ts',
  'test/protocol/pages.test.ts',
  'test/storage/{file-faults,web}.test.ts',
  'test/testing/{failures,forgetful-cancel,time-out,traces}.test.ts',
  'test/testing/{apps,react}/*.test.ts',
]

type Settings = TestProjectInlineConfiguration['test']

/** Tests import the package by name, and get the source. */
const onSource = (test: Settings) => ({ extends: true as const, resolve: { alias: sourceAliases }, test })
const asInstalled = (test: Settings) => ({ extends: true as const, test })

/** For a project that starts programs of its own. Vitest runs it after those with another number of workers. */
const atOnce = (maxWorkers: 1 | 2): Settings => ({ maxWorkers, sequence: { groupOrder: maxWorkers } })

export default defineConfig({
  test: {
    projects: [
      // `npm test`, which needs nothing but Node.
      onSource({ name: 'shared', include: ALL, exclude: [...ELSEWHERE, ...ISOLATED], isolate: false }),
      onSource({ name: 'isolated', include: ISOLATED, exclude: ELSEWHERE }),
      onSource({
        name: 'remote',
        include: ['test/contract/**/*.test.ts'],
        provide: { client: 'remote' },
        isolate: false,
      }),

      onSource({
        name: 'browser',
        include: ['test/browser/**/*.test.ts'],
        expect: { poll: { timeout: 60_000, interval: 25 } },
        ...atOnce(2),
      }),
      onSource({ name: 'engines', include: ['test/engines/*.test.ts'], ...atOnce(2) }),
      onSource({ name: 'gateway', include: ['test/gateway/redis/**/*.test.ts'], ...atOnce(1) }),
      // A project of its own, so that `npm run test:package -- docs` builds and installs nothing.
      asInstalled({ name: 'tree', include: ['test/package/{docs,lint}/*.test.ts'], ...atOnce(2) }),
      asInstalled({
        name: 'installed',
        include: ['test/package/*.test.ts'],
        globalSetup: 'test/package/install.ts',
        ...atOnce(2),
      }),
      // The engines and tools get the packed tarball. The source is for the sandbox and the gateway that serve them.
      onSource({
        name: 'platforms',
        include: ['test/platforms/real/*.test.ts'],
        globalSetup: 'test/platforms/real/install.ts',
        testTimeout: 600_000,
        hookTimeout: 600_000,
        ...atOnce(2),
      }),
    ],
    // By default one core stays free, which on a machine with two halves the speed.
    maxWorkers: '100%',
    // Tests wait for events, never for a length of time, so these limits cost nothing until a test fails.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
  },
})
