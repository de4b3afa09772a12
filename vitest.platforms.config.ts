import { defineConfig } from 'vitest/config'
import { sourceAliases } from './scripts/entries.ts'

// The engines and tools get the packed tarball. The aliases are for the sandbox and the gateway that serve them.
export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/platforms/real/*.test.ts'],
    globalSetup: 'test/platforms/real/install.ts',
    maxWorkers: 2,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
})
