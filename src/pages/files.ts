import { readdir, readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { extname } from 'node:path'

const TYPES = new Map([
  ['.html', 'text/html'],
  ['.js', 'text/javascript'],
  ['.css', 'text/css'],
  ['.svg', 'image/svg+xml'],
  ['.json', 'application/json'],
])

/** Sends a file, or 404 if there is none. A page may load nothing from elsewhere but images from `imageOrigin`. */
export function responseFor(name: string, text: string | undefined, imageOrigin = ''): Response {
  if (text === undefined) return new Response('Not found', { status: 404 })
  return new Response(text, {
    headers: {
      'content-type': `${TYPES.get(extname(name)) ?? 'text/plain'}; charset=utf-8`,
      'content-security-policy': `default-src 'self'; img-src 'self' data: ${imageOrigin}; frame-ancestors 'self'; base-uri 'none'`,
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-cache',
    },
  })
}

/** The pages' files by name: bundled now when run from source, else as the build left them beside this module. */
export async function loadFiles(): Promise<Map<string, string>> {
  const files = await (import.meta.url.endsWith('.ts') ? bundleFromSource() : readBuilt())
  return files.set('elk.js', await readLayoutEngine())
}

async function bundleFromSource(): Promise<Map<string, string>> {
  // The build cannot follow a computed specifier, which keeps esbuild out of the package.
  const specifier = new URL('bundle.ts', import.meta.url).href
  const { bundlePages } = (await import(/* @vite-ignore */ specifier)) as typeof import('./bundle.ts')
  return (await bundlePages()).files
}

async function readBuilt(): Promise<Map<string, string>> {
  const folder = new URL('built/', import.meta.url)
  const names = await readdir(folder).catch((cause: unknown) => {
    throw new Error('The pages are missing from this copy of tve-enabler. Install it again.', { cause })
  })
  const read = async (name: string) => [name, await readFile(new URL(name, folder), 'utf8')] as const
  return new Map(await Promise.all(names.map(read)))
}

/** elkjs ships as UMD, and the inspector loads it as a module. */
async function readLayoutEngine(): Promise<string> {
  const source = await readFile(createRequire(import.meta.url).resolve('elkjs/lib/elk.bundled.js'), 'utf8')
  return `const exports = {}, module = { exports };\n${source}\nexport default module.exports\n`
}
