import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { transformSync } from 'esbuild'
import * as client from 'tve-enabler'
import * as playback from 'tve-enabler/playback'
import * as ui from 'tve-enabler/ui'
import * as vueBindings from 'tve-enabler/vue'
import * as router from 'react-router'
import * as vue from 'vue'

const FILES = { react: 'react/App.tsx', vue: 'vue/app.ts', tv: 'tv/app.ts' }
const MODULES = {
  'tve-enabler': client,
  'tve-enabler/playback': playback,
  'tve-enabler/ui': ui,
  'tve-enabler/vue': vueBindings,
  'react-router': router,
  vue,
}
const load = createRequire(`${process.cwd()}/`)

export const plant = (name, edits) => plantIn(`test/testing/apps/${FILES[name]}`, edits)

/** The exports of a file, with each `[text, replacement]` of `edits` made in its source. */
export function plantIn(file, edits) {
  let source = readFileSync(file, 'utf8').replaceAll('\r\n', '\n')
  for (const [text, replacement] of edits) {
    const places = source.split(text).length - 1
    if (places !== 1) throw new Error(`${file} has ${text} in ${places} places, where one was due.`)
    source = source.replace(text, () => replacement)
  }
  const { code } = transformSync(source, { loader: 'tsx', jsx: 'automatic', format: 'cjs' })
  const module = { exports: {} }
  new Function('require', 'module', code)((id) => MODULES[id] ?? load(id), module)
  return module.exports
}
