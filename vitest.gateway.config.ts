import { defineConfig } from 'vitest/config'
import { sourceAliases } from './scripts/entries.ts'

// These tests start `redis-server`, which `npm test` must not need.
export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/gateway/redis/**/*.test.ts'],
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
})
