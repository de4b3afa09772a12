import { ESLint } from 'eslint'
import { expect, it } from 'vitest'
import { ROOT } from '../../bench/bundle.ts'

const eslint = new ESLint({ cwd: ROOT })

async function complaintsAbout(folder, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `${folder}/sample.ts` })
  return messages.map(({ message }) => message)
}

it.each([
  ['machines', '../adapters/http/fetch.ts', 'neither adapters nor src'],
  ['machines', '../src/index.ts', 'neither adapters nor src'],
  ['machines', 'tve-enabler', 'xstate only'],
  ['machines', 'valibot', 'xstate only'],
  ['machines', 'node:fs', 'xstate only'],
  ['machines/domain', 'xstate', 'nothing outside itself'],
  ['machines/domain', '../system.ts', 'nothing outside itself'],
  ['adapters/pass', '../../src/client/types.ts', 'do not know src'],
  ['adapters/pass', 'tve-enabler/sandbox', 'do not know src'],
  ['adapters/pass', '../../machines/system.ts', 'machines/domain only'],
  ['adapters/pass', 'xstate', 'machines/domain only'],
  ['src/sandbox', '../../adapters/pass/schemas.ts', 'separate witness'],
  ['src/sandbox', '../../machines/domain/errors.ts', 'separate witness'],
  ['src/sandbox', '../client/types.ts', 'separate witness'],
  ['src/sandbox', 'tve-enabler', 'separate witness'],
])('%s may not import %s, in any way', async (folder, specifier, reason) => {
  for (const [code, expected] of [
    [`import '${specifier}'`, reason],
    [`export type { Name } from '${specifier}'`, reason],
    [`export const later = import('${specifier}')`, 'Use an import statement'],
    [`export type Name = import('${specifier}').Name`, 'Use an import statement'],
  ]) {
    expect(await complaintsAbout(folder, code), code).toEqual([expect.stringContaining(expected)])
  }
})

it.each([
  ['machines', 'xstate'],
  ['machines', './domain/ports.ts'],
  ['machines/domain', './errors.ts'],
  ['adapters/pass', '../../machines/domain/ports.ts'],
  ['src/sandbox', '../../machines/domain/platform.ts'],
  ['src/client', '../../adapters/pass/service.ts'],
  ['src/client', '../../machines/system.ts'],
])('%s may import %s', async (folder, specifier) => {
  expect(await complaintsAbout(folder, `import '${specifier}'`)).toEqual([])
})

it.each([
  ['Date.now()', "'Date'"],
  ["fetch('/')", "'fetch'"],
  ['globalThis.localStorage', "'globalThis'"],
  ['async (): Promise<void> => {}', 'belongs in the chart'],
])('a machine or a domain rule may not hold %s', async (code, reason) => {
  for (const folder of ['machines', 'machines/domain']) {
    expect(await complaintsAbout(folder, `export const value = ${code}`)).toEqual([expect.stringContaining(reason)])
  }
})
