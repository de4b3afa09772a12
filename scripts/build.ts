// Builds the package into dist.
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildDemo } from './build-demo.ts'
import { buildCommonJs, buildEsm, buildForOldBundlers } from './build-modules.ts'
import { buildRemoteScript } from './build-remote-script.ts'
import { buildScriptTags } from './build-script-tags.ts'
import { writeSubpathFolders } from './subpath-folders.ts'

const dist = fileURLToPath(new URL('../dist', import.meta.url))

// Before any bundler runs: each reads machines/package.json, and must not find it half written.
await writeSubpathFolders()
// This comes next, because it empties dist and the other two builds read what it writes.
await buildEsm()
await buildCommonJs()
await Promise.all([
  buildForOldBundlers(),
  buildScriptTags(dist),
  buildRemoteScript(dist),
  buildDemo(join(dist, 'demo/pages')),
])
