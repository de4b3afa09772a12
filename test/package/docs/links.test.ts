import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, it } from 'vitest'
import { ROOT } from '../../bench/bundle.ts'
import { manual, pages, parsePage } from './pages.ts'

const targetsOf = (page) =>
  page.links
    .filter((link) => !/^([a-z][a-z\d+.-]*:|\/\/)/i.test(link))
    .map((link) => {
      const [file, anchor] = link.split('#').map(decodeURIComponent)
      return { link, anchor, path: file ? posix.join(posix.dirname(page.path), file) : page.path }
    })

function brokenLinks(page) {
  return targetsOf(page).flatMap(({ link, path, anchor }) => {
    const target = [page, ...pages].find((other) => other.path === path)
    if (!target && (path.startsWith('..') || !existsSync(join(ROOT, path)))) return [`${link}: no such file`]
    return target && anchor && !target.anchors.has(anchor) ? [`${link}: no such heading`] : []
  })
}

it.each(manual)('the links of $path resolve', (page) => {
  expect(brokenLinks(page)).toEqual([])
})

it('finds a missing file and a missing heading, and passes the rest', () => {
  const page = parsePage(
    'docs/sample.md',
    [
      '# The `verify` command (Node)',
      '## Twice',
      '## Twice',
      '[a](#the-verify-command-node) [b](#twice-1) [c](#twice-2) [d](../LICENSE) `[e](code.md)` <img src="gone.png">',
      '| x |\n|---|\n| [f](gone.md) [g](https://example.invalid/gone.md) |',
    ].join('\n\n'),
  )
  expect(brokenLinks(page)).toEqual(['#twice-2: no such heading', 'gone.png: no such file', 'gone.md: no such file'])
})

it('the README links to each page of the manual', () => {
  const linked = targetsOf(manual.find(({ path }) => path === 'README.md')).map(({ path }) => path)
  const topics = manual.map(({ path }) => path).filter((path) => posix.dirname(posix.dirname(path)) === 'docs')
  expect(topics.filter((path) => !linked.includes(path))).toEqual([])
})
