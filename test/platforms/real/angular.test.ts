import { expect, it } from 'vitest'
import { runNode } from './installed.ts'

it("the expiry timer keeps Angular's zone unstable, unless the clock sets it outside", async () => {
  expect(JSON.parse(await runNode('angular', 'zone.mjs'))).toEqual({ byDefault: true, withClock: false })
})
