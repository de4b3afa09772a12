import { tokenizer, tokTypes } from 'acorn'
import { bundleClient, gzipped } from './bundle.ts'
import { exactBytes, markdownTable } from './table.ts'

/** A file belongs to the first part that matches it. */
const PARTS = Object.entries({
  XState: /node_modules\/xstate\//,
  'valibot and nanoid': /node_modules\//,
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

/** Empties each string that holds words. */
function withoutMessages(code: string) {
  let [kept, from] = ['', 0]
  for (const { type, value, start, end } of tokenizer(code, { ecmaVersion: 'latest', sourceType: 'module' })) {
    if ((type !== tokTypes.string && type !== tokTypes.template) || !/\w \w/.test(value)) continue
    kept += code.slice(from, start) + (type === tokTypes.string ? '""' : '')
    from = end
  }
  return kept + code.slice(from)
}

/** Sizes that no working client could reach, with XState external. */
export async function lowerBounds() {
  const external = ['xstate']
  const [plain, mangled] = await Promise.all([bundleClient({ external }), bundleClient({ external, mangleProps: /./ })])
  const bounds = {
    'Every message emptied': withoutMessages(plain.code),
    'Every property name shortened, public ones too': mangled.code,
    Both: withoutMessages(mangled.code),
  }
  return markdownTable(
    ['Lower bound, XState external', 'Gzipped'],
    Object.entries(bounds).map(([name, code]) => [name, exactBytes(gzipped(code))]),
  )
}
