import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))

/** Gives the remote client and the gateway of a release, from git's history. A shallow clone has none. */
export function loadRelease(commit) {
  if (spawnSync('git', ['cat-file', '-e', commit], { cwd: ROOT }).status !== 0) {
    console.warn(`Skipping the tests against the release ${commit}, which this clone's history lacks.`)
    return undefined
  }
  const folder = mkdtempSync(join(tmpdir(), 'tve-release-'))
  try {
    const source = join(folder, 'source')
    mkdirSync(source)
    const archive = execFileSync('git', ['archive', commit, 'src', 'machines', 'adapters'], {
      cwd: ROOT,
      maxBuffer: 2 ** 26,
    })
    execFileSync('tar', ['-x'], { cwd: source, input: archive })
    const contents = "export * from './src/remote/index.ts'; export * from './src/gateway/index.ts'"
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: source },
      nodePaths: [join(ROOT, 'node_modules')],
      ...{ bundle: true, write: false, platform: 'node', format: 'cjs', logLevel: 'silent' },
    })
    writeFileSync(join(folder, 'release.cjs'), outputFiles[0].text)
    return createRequire(import.meta.url)(join(folder, 'release.cjs'))
  } finally {
    rmSync(folder, { recursive: true })
  }
}
