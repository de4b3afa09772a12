import { bundleClient, gzipped } from './bundle.ts'
import { exactBytes, markdownTable } from './table.ts'

/** A file belongs to the first part that matches it. */
const PARTS = Object.entries({
  XState: /node_modules\/xstate\//,
  nanoid: /node_modules\/nanoid\//,
  'Domain rules': /^machines\/domain\//,
  Statecharts: /^machines\//,
  Storage: /^adapters\/storage\//,
  'Protocol and HTTP adapters': /^adapters\//,
  'Client, option checks and delegate': /^src\//,
})

export const partOf = (path: string) => PARTS.find(([, pattern]) => pattern.test(path))[0]

/** What each group of files costs: how much smaller the gzipped bundle is with that group's code cut out. */
export async function profileBy(heading: string, groupOf: (path: string) => string) {
  const whole = await bundleClient()
  let end = 0
  const pieces = whole.kept.map(({ path, bytes }) => ({
    group: groupOf(path),
    code: whole.code.slice(end, (end += bytes)),
  }))
  const textOf = (some) => some.map(({ code }) => code).join('')
  const rows = [...new Set(pieces.map(({ group }) => group))].map((name) => ({
    name,
    minified: textOf(pieces.filter(({ group }) => group === name)).length,
    saved: whole.gzipped - gzipped(textOf(pieces.filter(({ group }) => group !== name)) + whole.code.slice(end)),
  }))
  return markdownTable(
    [heading, 'Minified', 'Gzipped'],
    rows
      .sort((a, b) => b.saved - a.saved)
      .map(({ name, minified, saved }) => [name, exactBytes(minified), exactBytes(saved)]),
  )
}
