import { defineConfig } from 'vitest/config'

const limits = { testTimeout: 180_000, hookTimeout: 180_000 }

// No source aliases here: these tests see the package as it is installed.
export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      // A project of its own, so that `npm run test:package -- docs` builds and installs nothing.
      { test: { name: 'tree', include: ['test/package/{docs,lint}/*.test.ts'], ...limits } },
      {
        test: {
          name: 'installed',
          include: ['test/package/*.test.ts'],
          globalSetup: 'test/package/install.ts',
          ...limits,
        },
      },
    ],
  },
})
