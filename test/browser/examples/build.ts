import { join } from 'node:path'
import { build, mergeConfig, type Rolldown } from 'vite'
import { EXAMPLES, viteConfig } from '../../../docs/examples/common/vite.ts'

const PAGES = EXAMPLES.map((name) => join(viteConfig().root!, name, 'index.html'))

/** The four apps' files, by path. It is a development build, where StrictMode runs effects twice and frameworks warn. */
export async function buildExamples(input = PAGES): Promise<Record<string, string>> {
  const { output } = (await build(
    mergeConfig(viteConfig(), {
      mode: 'development',
      define: { 'process.env.NODE_ENV': '"development"' },
      build: {
        write: false,
        modulePreload: false,
        rolldownOptions: { input, output: { entryFileNames: '[name].js' }, checks: { pluginTimings: false } },
      },
    }),
  )) as Rolldown.RolldownOutput
  return Object.fromEntries(
    output.map((file) => [
      `/${file.fileName.replace(/index\.html$/, '')}`,
      file.type === 'chunk' ? file.code : Buffer.from(file.source).toString(),
    ]),
  )
}
