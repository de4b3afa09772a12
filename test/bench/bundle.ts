import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

/** What each size is held against: the sign-in clients that front-end teams know. */
export const SIZE_BUDGETS = [
  { figure: 'Size of the client, gzipped', external: [], peer: ['@supabase/auth-js', 'GoTrueClient'], limit: 1.3 },
  { figure: 'The same, XState external', external: ['xstate'], peer: ['oidc-client-ts', 'UserManager'], limit: 1 },
] as const

export interface BundleOptions {
  /** The folder from which `specifier` is resolved. */
  folder?: string
  external?: readonly string[]
}

/** Bundles some exports of a module as an app's production build would: for a browser, minified, then gzipped. */
export async function bundle(specifier: string, names: string, { folder = ROOT, external = [] }: BundleOptions = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export ${names === '*' ? names : `{ ${names} }`} from '${specifier}'`, resolveDir: folder },
    absWorkingDir: folder,
    external: [...external],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    legalComments: 'none',
    write: false,
    metafile: true,
    logLevel: 'silent',
  })
  const { inputs } = Object.values(metafile.outputs)[0]
  return {
    gzipped: gzipSync(outputFiles[0].contents, { level: 9 }).length,
    minified: outputFiles[0].contents.length,
    /** Each file that was read, whether or not any of it was kept. */
    reached: Object.keys(metafile.inputs),
    /** The minified bytes of each file that was kept, largest first. */
    kept: Object.entries(inputs)
      .map(([path, { bytesInOutput }]) => ({ path, bytes: bytesInOutput }))
      .filter(({ bytes }) => bytes > 0)
      .sort((a, b) => b.bytes - a.bytes),
  }
}

/** One budget's two bundles. The peer always comes from this repository's lockfile. */
export async function measureBudget(budget: (typeof SIZE_BUDGETS)[number], specifier: string, folder = ROOT) {
  const [subject, baseline] = await Promise.all([
    bundle(specifier, 'createAccessEnabler', { folder, external: budget.external }),
    bundle(budget.peer[0], budget.peer[1]),
  ])
  return { subject, baseline, allowed: Math.floor(baseline.gzipped * budget.limit) }
}
