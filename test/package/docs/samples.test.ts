import { Script } from 'node:vm'
import { beforeAll, describe, expect, it } from 'vitest'
import { manual, parsePage, readText } from './pages.ts'
import { compileBlocks } from './type-check.ts'

const blocks = manual.flatMap((page) => page.blocks)

describe('a sample in TypeScript', () => {
  const samples = blocks.filter(({ language, from }) => /^(ts|tsx|typescript)$/.test(language) && !from)
  const [wrong] = parsePage('docs/sample.md', '# Sample\n\n```ts\nawait tv.logout()\ntv.logIn()\n```').blocks
  let errorsOf
  beforeAll(() => void (errorsOf = compileBlocks([...samples, wrong])))

  it.each(samples)('type-checks: $path line $line', (block) => {
    expect(errorsOf(block)).toEqual([])
  })

  it('fails, with its line, when it misuses the client', () => {
    expect(errorsOf(wrong)).toEqual([expect.stringMatching(/^docs\/sample.md:5: Property 'logIn' does not exist/)])
  })
})

describe('a sample in JavaScript or JSON', () => {
  const parsers = { js: (code) => new Script(code), json: JSON.parse }

  it.each(blocks.filter(({ language, from }) => language in parsers && !from))('parses: $path line $line', (block) => {
    expect(() => parsers[block.language](block.code)).not.toThrow()
  })
})

describe('a sample that quotes a file', () => {
  // A quotation from inside a function loses its indentation.
  const unindented = (text) => text.replace(/^[ \t]+|[ \t]+$/gm, '')

  it.each(blocks.filter(({ from }) => from))('is in $from: $path line $line', ({ from, code }) => {
    expect(code.trim()).not.toBe('')
    expect(unindented(readText(from))).toContain(unindented(code))
  })

  it('is known by the comment before it, and by no earlier one', () => {
    const text = '<!-- from: a.ts -->\n```ts\na\n```\n\n```ts\nb\n```\n\n<!-- from: c.vue -->\n\n```vue\nc\n```'
    expect(parsePage('docs/sample.md', text).blocks).toMatchObject([
      { line: 2, from: 'a.ts' },
      { line: 6, from: undefined },
      { line: 12, from: 'c.vue' },
    ])
  })
})
