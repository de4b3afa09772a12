// Builds the package into dist.
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'tsdown'
import { buildDemo } from './build-demo.ts'
import { buildScriptTags } from './build-script-tags.ts'
import { command, entries } from './entries.ts'

const root = fileURLToPath(new URL('..', import.meta.url))

await build({
  config: false,
  cwd: root,
  root,
  entry: { ...entries, cli: command },
  // One file per source module. A statechart is a call at the top of its module, which no bundler dares to drop,
  // but `sideEffects` in package.json lets it drop the whole file. It also leaves one copy of each class.
  unbundle: true,
  platform: 'neutral',
  target: 'es2022',
  deps: { neverBundle: [/^node:/], onlyBundle: [] },
  dts: true,
  report: false,
  logLevel: 'warn',
  failOnWarn: true,
  checks: { pluginTimings: false },
})
await Promise.all([buildScriptTags(join(root, 'dist')), buildDemo(join(root, 'dist/demo/pages'))])
