import { expect, it } from 'vitest'
import { inModules, runNode } from './installed.ts'

it('TypeScript 5.0 finds and reads the types, with a resolution that knows no `exports`', async () => {
  expect(await runNode('typescript-5', inModules('typescript/bin/tsc'))).toBe('')
})
