import { homedir } from 'node:os'
import { isAbsolute, join, resolve } from 'node:path'
import * as v from 'valibot'
import type { StorageAdapter } from '../../machines/domain/platform.ts'
import { fileStorage } from '../node.ts'
import type { Host } from './host.ts'

const LAST_ORIGIN = 'command:base-url'
const keyOf = (origin: string): string => `command:settings:${origin}`

const settingsSchema = v.object({
  baseUrl: v.string(),
  requestor: v.string(),
  softwareStatement: v.string(),
  domain: v.string(),
  activationUrl: v.optional(v.string()),
  redirectUrl: v.optional(v.string()),
  passIdentity: v.optional(v.record(v.string(), v.string())),
})

export type Settings = v.InferOutput<typeof settingsSchema>

/** The file with the client's sign-in and, beside it, the settings of each service's last login. */
export interface Store {
  path: string
  storage: StorageAdapter
  lastOrigin(): Promise<string | undefined>
  /** Settings are kept by origin, so that one service's statement is never sent to another. */
  recall(origin: string): Promise<Settings | undefined>
  remember(settings: Settings): Promise<void>
}

function defaultPath(env: Host['env']): string {
  const folder = [env.XDG_CONFIG_HOME, env.APPDATA].find((path) => path && isAbsolute(path))
  return join(folder ?? join(env.HOME || homedir(), '.config'), 'tve-enabler', 'store.json')
}

export function openStore(env: Host['env'], given?: string): Store {
  // A shell leaves the tilde alone in `--store=~/file`, and in a quoted variable.
  const path = resolve(given?.replace(/^~(?=[\\/])/, () => env.HOME || homedir()) ?? defaultPath(env))
  const storage = fileStorage(path)
  return {
    path,
    storage,
    lastOrigin: async () => (await storage.getItem(LAST_ORIGIN)) ?? undefined,
    async recall(origin) {
      const saved = v.safeParse(v.pipe(v.string(), v.parseJson(), settingsSchema), await storage.getItem(keyOf(origin)))
      return saved.success ? saved.output : undefined
    },
    async remember(settings) {
      await storage.setItem(keyOf(settings.baseUrl), JSON.stringify(settings))
      await storage.setItem(LAST_ORIGIN, settings.baseUrl)
    },
  }
}
