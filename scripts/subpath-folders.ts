import { mkdir, writeFile } from 'node:fs/promises'
import { browserEntries, entries } from './entries.ts'

/**
 * A resolver that does not read `exports` takes `tve-enabler/tokens` for a path. This writes a folder at each such
 * path, whose package.json points into dist. Git ignores them.
 */
export async function writeSubpathFolders(): Promise<void> {
  for (const name of Object.keys(entries).filter((entry) => entry !== 'index')) {
    const manifest = {
      // The folder `machines` also holds source, which must be read as it is without this file.
      type: 'module',
      sideEffects: name === 'polyfills',
      main: `../dist/cjs/${name}.js`,
      module: name in browserEntries ? `../dist/legacy/${name}.js` : undefined,
      types: `../dist/cjs/${name}.d.ts`,
    }
    const folder = new URL(`../${name}/`, import.meta.url)
    await mkdir(folder, { recursive: true })
    await writeFile(new URL('package.json', folder), `${JSON.stringify(manifest, null, 2)}\n`)
  }
}
