import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

export const gzipped = (code: string) => gzipSync(code, { level: 9 }).length

export interface BundleOptions {
  /** The folder from which `specifier` is resolved. */
  folder?: string
  external?: readonly string[]
  format?: 'esm' | 'cjs'
}

/** Bundles some exports of a module as an app's production build would: for a browser, minified, then gzipped. */
export async function bundle(specifier: string, names: string, options: BundleOptions = {}) {
  const { folder = ROOT, external = [], format = 'esm' } = options
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export ${names === '*' ? names : `{ ${names} }`} from '${specifier}'`, resolveDir: folder },
    absWorkingDir: folder,
    external: [...external],
    bundle: true,
    minify: true,
    format,
    platform: 'browser',
    legalComments: 'none',
    write: false,
    metafile: true,
    logLevel: 'silent',
  })
  const { inputs } = Object.values(metafile.outputs)[0]
  return {
    code: outputFiles[0].text,
    gzipped: gzipped(outputFiles[0].text),
    /** Each file that was read, whether or not any of it was kept. */
    reached: Object.keys(metafile.inputs),
    /** The minified bytes of each file that was kept, in the order of the code. */
    kept: Object.entries(inputs)
      .map(([path, { bytesInOutput }]) => ({ path, bytes: bytesInOutput }))
      .filter(({ bytes }) => bytes > 0),
  }
}

/** What an app gets that imports only `createAccessEnabler`. From the source, so that it needs no build. */
export const bundleClient = (options?: BundleOptions) => bundle('./src/index.ts', 'createAccessEnabler', options)
