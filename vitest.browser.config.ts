import { defineConfig } from 'vitest/config'
import { sourceAliases } from './scripts/entries.ts'

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/browser/**/*.test.ts'],
    // Each file starts its own Chromium, and more than two at once starve a small CI machine.
    maxWorkers: 2,
    // Tests wait for conditions, never for a length of time, so these limits cost nothing until a test fails.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000, interval: 25 } },
  },
})
