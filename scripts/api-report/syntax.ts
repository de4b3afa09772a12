import ts from 'typescript'

const printer = ts.createPrinter({ removeComments: true })

/** A node as source text, without its comments and the namespaces that the build invents for imports. */
export const print = (node: ts.Node): string =>
  printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/_\$\w+\./g, '')

/** A node and all that it holds. */
export function descendants(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node)
  node.forEachChild((child) => void descendants(child, found))
  return found
}
