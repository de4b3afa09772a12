import { readdirSync, readFileSync } from 'node:fs'
import ts from 'typescript'
import { expect, it } from 'vitest'

const FOLDER = new URL('../../docs/examples/react/', import.meta.url)
const sources = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.tsx'))
  .map((name) => readFileSync(new URL(name, FOLDER), 'utf8'))

/** The lines with anything on them but imports, JSX, the `return` before it, and brackets. */
function linesOfLogic(text) {
  const file = ts.createSourceFile('example.tsx', text, ts.ScriptTarget.Latest, true)
  const lines = new Set()
  function visit(node) {
    if (ts.isImportDeclaration(node) || ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node)) return
    const children = node.getChildren(file)
    if (children.length) children.forEach(visit)
    else if (/\w/.test(node.getText()) && node.kind !== ts.SyntaxKind.ReturnKeyword) {
      lines.add(file.getLineAndCharacterOfPosition(node.getStart()).line)
    }
  }
  visit(file)
  return [...lines].map((line) => text.split('\n')[line])
}

it('the React example has at most 25 lines beside its markup and video, and no state but the text of its search', () => {
  const client = readFileSync(new URL('../common/client.ts', FOLDER), 'utf8')
    .split('\n}\n')[1]
    .replace(/\/\*\*.*/g, '')
  const lines = [...sources, client].flatMap(linesOfLogic)
  expect(lines.length, lines.join('\n')).toBeLessThanOrEqual(25)
  expect(sources.join().match(/.*use(State|Reducer|Effect)\(.*/g)).toEqual(["  const [text, setText] = useState('')"])
})
