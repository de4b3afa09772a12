import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { lexer, walkTokens } from 'marked'
import { ROOT } from '../../bench/bundle.ts'

export const readText = (path) => readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n')

/** GitHub's anchor for a heading. */
const slugOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N} _-]/gu, '')
    .replaceAll(' ', '-')

const plainText = (token) => (token.type === 'html' ? '' : (token.tokens?.map(plainText).join('') ?? token.text ?? ''))

const attributes = (html, names) =>
  [...html.matchAll(new RegExp(`\\b(?:${names})="([^"]*)"`, 'g'))].map(([, value]) => value)

/** The code blocks, links and anchors of a Markdown text. */
export function parsePage(path, text) {
  const page = { path, blocks: [], links: [], anchors: new Set() }
  const fences = /^[ \t>]*(?:```|~~~)/
  const openings = text.split('\n').flatMap((line, index) => (fences.test(line) ? [index + 1] : []))
  let from

  walkTokens(lexer(text), (token) => {
    if (token.type === 'code' && token.codeBlockStyle !== 'indented') {
      const [line] = openings.splice(0, token.raw.split('\n').filter((row) => fences.test(row)).length)
      page.blocks.push({ path, line, language: token.lang.split(/\s/)[0], code: token.text, from })
    } else if (token.type === 'link' || token.type === 'image') {
      page.links.push(token.href)
    } else if (token.type === 'heading') {
      const slug = slugOf(plainText(token))
      let anchor = slug
      for (let count = 1; page.anchors.has(anchor); count++) anchor = `${slug}-${count}`
      page.anchors.add(anchor)
    } else if (token.type === 'html') {
      page.links.push(...attributes(token.raw, 'href|src'))
      for (const id of attributes(token.raw, 'id|name')) page.anchors.add(id)
    }
    if (token.type !== 'space') from = /^\s*<!--\s*from:\s*(\S+)\s*-->\s*$/.exec(token.raw)?.[1]
  })
  return page
}

const markdownIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: folder !== '.' })
    .map((name) => join(folder, name).replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.md') && !/(^|\/)(node_modules|dist)\//.test(path))

/** The README and each page under docs. */
export const pages = [...markdownIn('.'), ...markdownIn('docs')].map((path) => parsePage(path, readText(path)))

/** The pages that people write, as opposed to the API report. */
export const manual = pages.filter(({ path }) => !path.startsWith('docs/api-report/'))
