// Runs only in a clone and in the build: esbuild is a dev dependency.
import { build, type Plugin } from 'esbuild'
import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'

const DEMO = ['main.ts', 'activate.ts', 'style.css', 'index.html', 'activate.html', 'activated.html', 'returned.html']
const INSPECTOR = ['inspector.ts', 'inspector.css', 'inspector.html']

/** The server sends the installed copy of the layout engine, so the package does not carry a second one. */
const externalElk: Plugin = {
  name: 'external-elk',
  setup: (bundler) => bundler.onResolve({ filter: /^elkjs\// }, () => ({ path: './elk.js', external: true })),
}

/** Bundles the demo's and the inspector's pages in memory. Returns the files by name, and their modules' paths. */
export async function bundlePages(): Promise<{ files: Map<string, string>; inputs: string[] }> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: fileURLToPath(new URL('../..', import.meta.url)),
    entryPoints: [
      ...DEMO.map((name) => `src/demo/page/${name}`),
      ...INSPECTOR.map((name) => `src/inspect/page/${name}`),
    ],
    entryNames: '[name]',
    outdir: 'demo',
    loader: { '.html': 'copy' },
    plugins: [externalElk],
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    metafile: true,
    logLevel: 'silent',
  })
  return {
    files: new Map(outputFiles.map(({ path, text }) => [basename(path), text])),
    inputs: Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs)),
  }
}
