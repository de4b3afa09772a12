import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { bundlePages } from '../src/pages/bundle.ts'
import { licensesOf } from './licenses.ts'

/** Writes the demo's pages into `outDir`, which must be the folder `built` beside the built module that serves them. */
export async function buildDemo(outDir: string): Promise<void> {
  const { files, inputs } = await bundlePages()
  files.set('licenses.txt', await licensesOf(inputs))
  await mkdir(outDir, { recursive: true })
  for (const [name, text] of files) await writeFile(join(outDir, name), text)
}
