import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { build, mergeConfig, type Rolldown } from 'vite'
import { CHANNELS } from '../../../docs/examples/common/view.ts'
import { EXAMPLES, viteConfig } from '../../../docs/examples/common/vite.ts'

const PAGES = [...EXAMPLES, 'lazy'].map((name) => join(viteConfig().root!, name, 'index.html'))
const CLIP = join(viteConfig().root!, 'player/clip')

/** The React app's routes, and a backend that gives the clip for any token. player.test.ts runs the real one. */
const routesOf = (reactPage: string) => [
  ...CHANNELS.map((channel) => [`/react/watch/${channel}`, reactPage]),
  ...CHANNELS.map((channel) => [`/streams/${channel}`, '{"url":"/clip/index.m3u8"}']),
  ...readdirSync(CLIP).map((name) => [`/clip/${name}`, readFileSync(join(CLIP, name))]),
]

/** The apps' files, by path. It is a development build, where StrictMode runs effects twice and frameworks warn. */
export async function buildExamples(input = PAGES): Promise<Record<string, string>> {
  const { output } = (await build(
    mergeConfig(viteConfig(), {
      mode: 'development',
      define: { 'process.env.NODE_ENV': '"development"' },
      build: {
        write: false,
        modulePreload: false,
        chunkSizeWarningLimit: Infinity,
        rolldownOptions: {
          input,
          output: { entryFileNames: '[name].js' },
          checks: { pluginTimings: false, moduleLevelDirective: false },
        },
      },
    }),
  )) as Rolldown.RolldownOutput
  const files = Object.fromEntries(
    output.map((file) => [
      `/${file.fileName.replace(/index\.html$/, '')}`,
      file.type === 'chunk' ? file.code : Buffer.from(file.source).toString(),
    ]),
  )
  return { ...files, ...Object.fromEntries(routesOf(files['/react/'])) }
}
