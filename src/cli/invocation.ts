import { basename, delimiter, dirname, resolve } from 'node:path'

const NAME = 'tve-enabler'

export function forShell(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`
}

/** The words that start this program again in another terminal, which lacks the PATH that npm set up for this one. */
export function invocationOf(script: string, env: Record<string, string | undefined>): string {
  if (script.endsWith('.ts')) return `npx tsx ${forShell(script)}`
  if (env.npm_execpath && /[\\/]node_modules[\\/]/.test(script)) return `npx ${NAME}`
  if (basename(script) !== NAME) return `node ${forShell(script)}`
  const isOnPath = env.PATH?.split(delimiter).some((folder) => resolve(folder) === dirname(script))
  return isOnPath ? NAME : forShell(script)
}
