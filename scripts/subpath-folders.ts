// A resolver that does not read `exports` takes `tve-enabler/tokens` for a path. So the package has a folder at each such
// path, whose package.json points into dist. In a clone they exist only while npm packs it.
import { mkdir, readdir, rm, rmdir, writeFile } from 'node:fs/promises'
import { isAbsolute, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { browserEntries, entries } from './entries.ts'

const root = new URL('..', import.meta.url)

async function write(name: string, folder: URL): Promise<void> {
  const manifest = {
    // The folder `machines` also holds source, which must be read as it is without this file.
    type: 'module',
    sideEffects: name === 'polyfills',
    main: `../dist/cjs/${name}.js`,
    module: name in browserEntries ? `../dist/legacy/${name}.js` : undefined,
    types: `../dist/cjs/${name}.d.ts`,
  }
  await mkdir(folder, { recursive: true })
  await writeFile(new URL('package.json', folder), `${JSON.stringify(manifest, null, 2)}\n`)
}

async function remove(_: string, folder: URL): Promise<void> {
  await rm(new URL('package.json', folder))
  if (!(await readdir(folder)).length) await rmdir(folder)
}

/** To install from a git URL, npm packs a clone of its own, and runs `prepare` there but not `prepack`. */
function isInstalledElsewhere(): boolean {
  const path = relative(fileURLToPath(root), process.env.INIT_CWD ?? '')
  return path.startsWith('..') || isAbsolute(path)
}

const event = process.env.npm_lifecycle_event
if (event !== 'prepare' || isInstalledElsewhere()) {
  for (const name of Object.keys(entries).filter((entry) => entry !== 'index')) {
    await (event === 'postpack' ? remove : write)(name, new URL(`${name}/`, root))
  }
}
