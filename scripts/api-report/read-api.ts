import { join } from 'node:path'
import ts from 'typescript'
import { entries } from '../entries.ts'
import { summarizeStatechart } from './statechart.ts'
import { descendants, print } from './syntax.ts'

export interface Declaration {
  name: string
  text: string
  isDocumented: boolean
  hasAny: boolean
}

export interface EntryApi {
  name: string
  exported: Declaration[]
  /** What the exports refer to and no entry exports. A change to these breaks users just the same. */
  referenced: Declaration[]
}

const byName = (a: Declaration, b: Declaration): number => (a.name + a.text).localeCompare(b.name + b.text, 'en')

function outline(node: ts.Node): { text: string; parts: ts.Node[] } {
  const text = print(ts.isVariableDeclaration(node) ? node.parent : node).replace(/^(export )?(declare )?/, '')
  return summarizeStatechart(node) ?? { text, parts: [node] }
}

function referenceIn(node: ts.Node): ts.Node | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName
  if (ts.isTypeQueryNode(node)) return node.exprName
  if (ts.isExpressionWithTypeArguments(node)) return node.expression
  return ts.isImportTypeNode(node) ? node.qualifier : undefined
}

/** The public API of a built package, read from the declaration files in its `dist`. */
export function readApi(dist: string): EntryApi[] {
  const files = Object.keys(entries).map((name) => ({ name, path: join(dist, `${name}.d.ts`) }))
  const options = { strict: true, module: ts.ModuleKind.NodeNext, types: [] }
  const program = ts.createProgram({ rootNames: files.map(({ path }) => path), options })
  const checker = program.getTypeChecker()

  const resolve = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const ownDeclarations = (symbol: ts.Symbol) =>
    (symbol.declarations ?? []).filter(
      (node) => !ts.isTypeParameterDeclaration(node) && join(node.getSourceFile().fileName).startsWith(join(dist)),
    )

  const referencesOf = (symbol: ts.Symbol): ts.Symbol[] =>
    ownDeclarations(symbol)
      .flatMap((node) => outline(node).parts)
      .flatMap((part) => descendants(part))
      .flatMap((node) => referenceIn(node) ?? [])
      .flatMap((name) => checker.getSymbolAtLocation(name) ?? [])
      .map(resolve)
      .filter((target) => ownDeclarations(target).length > 0)

  function describe(alias: ts.Symbol): Declaration {
    const symbol = resolve(alias)
    const nodes = symbol.declarations ?? []
    const texts = nodes.map((node) => outline(node).text)
    if (alias.name !== symbol.name) texts.push(`export { ${symbol.name} as ${alias.name} }`)
    return {
      name: alias.name,
      text: texts.join('\n'),
      isDocumented: symbol.getDocumentationComment(checker).length > 0,
      hasAny: nodes.some((node) => descendants(node).some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword)),
    }
  }

  const modules = files.map(({ name, path }) => {
    const file = program.getSourceFile(path)
    if (!file) throw new Error(`${path} is missing. Run "npm run build" first.`)
    const module = checker.getSymbolAtLocation(file)
    return { name, aliases: module ? checker.getExportsOfModule(module) : [] }
  })
  const everyExport = new Set(modules.flatMap(({ aliases }) => aliases.map(resolve)))

  return modules.map(({ name, aliases }) => {
    const reached = new Set(aliases.map(resolve))
    // A set's iterator also visits what is added on the way.
    for (const symbol of reached) {
      for (const target of referencesOf(symbol)) if (!everyExport.has(target)) reached.add(target)
    }
    const referenced = [...reached].filter((symbol) => !everyExport.has(symbol))
    return { name, exported: aliases.map(describe).sort(byName), referenced: referenced.map(describe).sort(byName) }
  })
}
