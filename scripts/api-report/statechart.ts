import ts from 'typescript'
import { print } from './syntax.ts'

const alternatives = (node: ts.TypeNode): readonly ts.TypeNode[] => (ts.isUnionTypeNode(node) ? node.types : [node])

/** TypeScript orders an inferred union by when it first met each member, which is no part of the API. */
const union = (members: string[]): string => [...new Set(members)].sort().join(' | ') || 'never'

const properties = (node: ts.TypeNode | undefined): ts.PropertySignature[] =>
  node && ts.isTypeLiteralNode(node) ? node.members.filter(ts.isPropertySignature) : []

const nameOf = ({ name }: ts.PropertySignature): string => (name as ts.Identifier | ts.StringLiteral).text

const property = (node: ts.TypeNode | undefined, name: string): ts.TypeNode | undefined =>
  properties(node).find((member) => nameOf(member) === name)?.type

const namesIn = (node: ts.TypeNode, key: string): string =>
  union(alternatives(node).map((member) => print(property(member, key) ?? member)))

const statePaths = (schema: ts.TypeNode | undefined, prefix = ''): string[] =>
  properties(property(schema, 'states')).flatMap((state) => {
    const path = prefix + nameOf(state)
    return [`"${path}"`, ...statePaths(state.type, `${path}.`)]
  })

/**
 * A machine's inferred type repeats each of its children's and runs to thousands of lines. This keeps what users can
 * depend on: its data, and the names that `matches` and `provide` take. Other declarations give `undefined`.
 */
export function summarizeStatechart(node: ts.Node): { text: string; parts: ts.Node[] } | undefined {
  const type = ts.isVariableDeclaration(node) && node.type
  if (!type || !ts.isTypeReferenceNode(type) || print(type.typeName) !== 'StateMachine') return undefined
  const [context, events, , actors, actions, guards, delays, , , input, output, , , schema] = type.typeArguments!
  const fields = {
    input: print(input!),
    output: print(output!),
    context: print(context!),
    events: union(alternatives(events!).map(print)),
    states: union(statePaths(schema)),
    actors: namesIn(actors!, 'src'),
    actions: namesIn(actions!, 'type'),
    guards: namesIn(guards!, 'type'),
    delays: union(alternatives(delays!).map(print)),
  }
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\n`)
  return {
    text: `const ${print(node.name)}: Statechart<{\n${lines.join('')}}>`,
    parts: [input!, output!, context!, events!],
  }
}
