import { readdir, readFile } from 'node:fs/promises'

/** The notices of the packages that a bundle copies from. `inputs` are esbuild's, relative to the repository. */
export async function licensesOf(inputs: string[]): Promise<string> {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+\//.exec(path) ?? []))
  const notices = [...folders].sort().map(async (path) => {
    const folder = new URL(`../${path}`, import.meta.url)
    const name = path.split('node_modules/').at(-1)!.slice(0, -1)
    const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry))
    if (!file) throw new Error(`A bundle holds ${name}, which has no licence file.`)
    return `${name}\n\n${(await readFile(new URL(file, folder), 'utf8')).trim()}\n`
  })
  return (await Promise.all(notices)).join('\n---\n\n')
}
