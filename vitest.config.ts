import { defineConfig } from 'vitest/config'
import { sourceAliases } from './scripts/entries.ts'

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/**/*.test.ts', 'docs/examples/**/*.test.ts'],
    exclude: ['test/browser/**', 'test/package/**', '**/node_modules/**'],
    // By default one core stays free, which on a machine with two halves the speed.
    maxWorkers: '100%',
    testTimeout: 60_000,
  },
})
