import { existsSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'

const PAGE = new URL('../../docs/reference/checklist.md', import.meta.url)
const page = readFileSync(PAGE, 'utf8')

const TEST_LINK = /\[([^\]]+)\]\((\.\.\/\.\.\/test\/[^)]+)\)/g
/** The title of a test or a group, with or without `each`. A skipped or planned one does not match. */
const TITLE = /(?:^\s*(?:it|test|describe)|(?:\.each|\.skipIf)\([^\n]*\)|^\s*\]\))\(\s*(['"])(.+?)\1,/gm

const titlesIn = (source) => [...source.matchAll(TITLE)].map(([, , title]) => title)

function missingTests(markdown) {
  return [...markdown.matchAll(TEST_LINK)].flatMap(([link, title, path]) => {
    const file = new URL(path, PAGE)
    return existsSync(file) && titlesIn(readFileSync(file, 'utf8')).includes(title) ? [] : [link]
  })
}

describe("the page on Adobe's checklist", () => {
  test('names only tests that exist', () => {
    expect(missingTests(page)).toEqual([])
  })

  test('has 23 items, and a test for each that the client can meet', () => {
    const items = page
      .slice(0, page.indexOf('## Where the client differs'))
      .split('\n')
      .filter((line) => /^\| (?!Item |-)/.test(line))
    const untested = items.filter((line) => !line.match(TEST_LINK)).map((line) => line.split('|')[1].trim())
    expect([items.length, untested]).toEqual([23, ['Registered Application Scoping']])
  })

  test('would fail for a missing file, a missing title or part of a title', () => {
    const here = '../../test/protocol/checklist.test.ts'
    const broken = ['[gone](../../test/gone.test.ts)', `[gone](${here})`, `[names only tests](${here})`]
    expect(missingTests([...broken, `[names only tests that exist](${here})`].join(' '))).toEqual(broken)
  })

  test('does not count a test that is skipped, planned or commented out', () => {
    expect(titlesIn(`it.skip('a', run)\ntest.todo('b')\n// it('c', run)\nit.each([1])('d', run)`)).toEqual(['d'])
  })
})
