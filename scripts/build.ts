// Builds the package into dist.
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildDemo } from './build-demo.ts'
import { buildCommonJs, buildEsm, buildForOldBundlers } from './build-modules.ts'
import { buildRemoteScript } from './build-remote-script.ts'
import { buildScriptTags } from './build-script-tags.ts'

const dist = fileURLToPath(new URL('../dist', import.meta.url))

// This comes first, because it empties dist and the other two builds read what it writes.
await buildEsm()
await buildCommonJs()
await Promise.all([
  buildForOldBundlers(),
  buildScriptTags(dist),
  buildRemoteScript(dist),
  buildDemo(join(dist, 'pages/built')),
])
