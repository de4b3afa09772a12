import { fileURLToPath } from 'node:url'
import { svelte } from '@sveltejs/vite-plugin-svelte'
import vue from '@vitejs/plugin-vue'
import type { InlineConfig } from 'vite'
import { sourceAliases } from '../../../scripts/entries.ts'

export const EXAMPLES = ['react', 'vue', 'svelte', 'dom']

/** One Vite setup for the four apps. The alias points `tve-enabler` at this repository's source; your app needs none. */
export const viteConfig = (): InlineConfig => ({
  configFile: false,
  root: fileURLToPath(new URL('..', import.meta.url)),
  appType: 'mpa',
  logLevel: 'warn',
  plugins: [vue(), svelte({ configFile: false })],
  resolve: { alias: sourceAliases },
})
