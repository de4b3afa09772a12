import { fileURLToPath } from 'node:url'

/** Each entry point's name in `dist`, and its source. */
export const entries = {
  index: 'src/index.ts',
  machines: 'src/machines.ts',
  tokens: 'src/tokens.ts',
  node: 'src/node.ts',
  sandbox: 'src/sandbox/index.ts',
  testing: 'src/testing/index.ts',
  inspect: 'src/inspect/index.ts',
  compat: 'src/compat/index.ts',
  polyfills: 'src/polyfills.ts',
  recorder: 'src/recorder.ts',
  gateway: 'src/gateway/index.ts',
  remote: 'src/remote/index.ts',
  playback: 'src/playback/index.ts',
  ui: 'src/ui/index.ts',
  react: 'src/react/index.ts',
  vue: 'src/vue/index.ts',
  peek: 'src/peek.ts',
}

const FOR_SERVERS_AND_TESTS = ['node', 'sandbox', 'testing', 'gateway']

/** The entry points that apps bundle. */
export const browserEntries = Object.fromEntries(
  Object.entries(entries).filter(([name]) => !FOR_SERVERS_AND_TESTS.includes(name)),
)

/** The source of the `tve-enabler` command, which is built as `dist/cli.js`. */
export const command = 'src/cli/main.ts'

export const specifierOf = (entry: string): string => (entry === 'index' ? 'tve-enabler' : `tve-enabler/${entry}`)

/** Lets tests and examples import the package by name and get the source. */
export const sourceAliases = Object.entries(entries).map(([entry, source]) => ({
  find: new RegExp(`^${specifierOf(entry)}$`),
  replacement: fileURLToPath(new URL(`../${source}`, import.meta.url)),
}))
