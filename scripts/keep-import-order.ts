import type { Rolldown } from 'tsdown'

const LEADING_IMPORTS = /^(import [^\n]*"[^"\n]+";\n)+/

const stemOf = (path: string): string => path.replace(/\.[jt]s$/, '')

/**
 * Rolldown sorts each file's imports, and puts packages last. That moves XState into the middle of an app's bundle,
 * where it parts code that compresses well together. This puts the imports back in the order of the source.
 */
export const keepImportOrder: Rolldown.Plugin = {
  name: 'keep-import-order',
  renderChunk(code, { facadeModuleId, fileName }) {
    const imported = facadeModuleId && this.getModuleInfo(facadeModuleId)?.importedIds
    if (!imported || fileName.endsWith('.d.ts')) return null
    const placeOf = (line: string): number => {
      const path = stemOf(/"(?:\.+\/)*([^"]+)";$/.exec(line)?.[1] ?? '')
      return imported.findIndex((id) => `/${stemOf(id).replaceAll('\\', '/')}`.endsWith(`/${path}`))
    }
    return code.replace(LEADING_IMPORTS, (block) => {
      const lines = block.trimEnd().split('\n')
      return `${lines.sort((one, other) => placeOf(one) - placeOf(other)).join('\n')}\n`
    })
  },
}
