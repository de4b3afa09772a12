import { readdir, readFile } from 'node:fs/promises'

async function noticeIn(folder: URL): Promise<string> {
  const read = (file: string) => readFile(new URL(file, folder), 'utf8')
  const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry))
  if (file) return (await read(file)).trim()
  const { name, license, author } = JSON.parse(await read('package.json'))
  if (!license || !author) throw new Error(`A bundle holds ${name}, which states no licence.`)
  return `By ${author.name ?? author}, under the ${license} licence. The package ships no licence file.`
}

/** The notices of the packages that a bundle copies from. `inputs` are esbuild's, relative to the repository. */
export async function licensesOf(inputs: string[]): Promise<string> {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+\//.exec(path) ?? []))
  const notices = [...folders].sort().map(async (path) => {
    const folder = new URL(`../${path}`, import.meta.url)
    const name = path.split('node_modules/').at(-1)!.slice(0, -1)
    return `${name}\n\n${await noticeIn(folder)}\n`
  })
  return (await Promise.all(notices)).join('\n---\n\n')
}
