import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { bundlePages } from '../src/demo/bundle.ts'

/** Writes the demo's pages into `outDir`, which must be the folder `pages` beside the built module that serves them. */
export async function buildDemo(outDir: string): Promise<void> {
  const { files, inputs } = await bundlePages()
  files.set('licenses.txt', await licensesOf(inputs))
  await mkdir(outDir, { recursive: true })
  for (const [name, text] of files) await writeFile(join(outDir, name), text)
}

/** The pages hold copies of other packages, whose notices must go with them. */
async function licensesOf(inputs: string[]): Promise<string> {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+\//.exec(path) ?? []))
  const notices = [...folders].sort().map(async (path) => {
    const folder = new URL(`../${path}`, import.meta.url)
    const name = path.split('node_modules/').at(-1)!.slice(0, -1)
    const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry))
    if (!file) throw new Error(`The demo bundles ${name}, which has no licence file.`)
    return `${name}\n\n${(await readFile(new URL(file, folder), 'utf8')).trim()}\n`
  })
  return (await Promise.all(notices)).join('\n---\n\n')
}
