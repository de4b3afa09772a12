import { join } from 'node:path'
import ts from 'typescript'
import { entries, specifierOf } from '../../../scripts/entries.ts'
import { ROOT } from '../../bench/bundle.ts'

/** The names that a sample may use without declaring them. */
const AMBIENT = `declare global {
  const tv: import('tve-enabler').AccessEnabler
  const softwareStatement: string
  const baseUrl: string
  const ui: {
    pick(providers: readonly import('tve-enabler').Provider[]): Promise<string | null>
    say(message?: string): void
    startPlayer: import('tve-enabler/playback').PlaybackOptions['onAuthorization']
    playButton: HTMLElement
  }
}`

const fileOf = (name) => join(ROOT, name).replaceAll('\\', '/')
const fileOfBlock = ({ path, line, language }) => fileOf(`${path}.${line}.${language === 'tsx' ? 'tsx' : 'ts'}`)

/** Compiles each block as a module beside its page, and returns a function that lists one block's errors. */
export function compileBlocks(blocks) {
  const { config } = ts.readConfigFile(fileOf('tsconfig.json'), ts.sys.readFile)
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options,
    moduleDetection: ts.ModuleDetectionKind.Force,
    declaration: false,
    // The wildcard in tsconfig.json would also admit modules that the package does not export.
    paths: Object.fromEntries(Object.entries(entries).map(([name, source]) => [specifierOf(name), [`./${source}`]])),
  }
  const files = new Map(blocks.map((block) => [fileOfBlock(block), block.code]))
  files.set(fileOf('docs/ambient.ts'), AMBIENT)

  const host = ts.createCompilerHost(options)
  host.readFile = (name) => files.get(name) ?? ts.sys.readFile(name)
  const program = ts.createProgram([...files.keys()], options, host)

  return (block) => {
    const file = program.getSourceFile(fileOfBlock(block))
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((fault) => {
      const line = block.line + 1 + file.getLineAndCharacterOfPosition(fault.start).line
      return `${block.path}:${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, '\n')}`
    })
  }
}
