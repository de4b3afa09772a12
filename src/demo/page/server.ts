import type { Authorization, ConnectionOptions, StorageAdapter } from 'tve-enabler'
import { PATHS, type Faults, type Settings } from '../contract.ts'
import { find } from './ui.ts'

async function ask<Answer>(path: string, body?: object): Promise<Answer> {
  const response = await fetch(path, body && { method: 'POST', body: JSON.stringify(body) }).catch((cause: unknown) => {
    throw new Error("The demo's server does not answer. Start it again, then reload this page.", { cause })
  })
  if (!response.ok) throw new Error(await response.text())
  return response.json() as Promise<Answer>
}

export const loadSettings = (): Promise<Settings> => ask(PATHS.settings)

export const setFaults = (changes: Partial<Faults>): Promise<Faults> => ask(PATHS.faults, changes)

/** Hands a media token to the broadcaster's server, as a player must before it gets a stream. */
export async function startStream({ resource, mediaToken }: Authorization): Promise<void> {
  const { status } = await ask<{ status: string }>(PATHS.stream, { resource, mediaToken })
  if (status !== 'VALID_TOKEN') throw new Error(`The server refused the media token: ${status}.`)
}

/** Devices share nothing, so each gets its own corner of the tab's storage. A reload keeps them signed in. */
export function storageOf(device: string, { runId }: Settings): StorageAdapter {
  const own = (key: string): string => `${runId} ${device} ${key}`
  return {
    getItem: (key) => sessionStorage.getItem(own(key)),
    setItem: (key, value) => sessionStorage.setItem(own(key), value),
    removeItem: (key) => sessionStorage.removeItem(own(key)),
  }
}

export const connectionOf = (device: string, settings: Settings): ConnectionOptions => ({
  baseUrl: location.origin,
  domainName: 'example.tv',
  softwareStatement: settings.softwareStatement,
  storage: storageOf(device, settings),
})

/** Says at the top of the page what went wrong with the demo itself, or with no error clears that. */
export function reportProblem(error?: unknown): void {
  find('#problem').textContent = error instanceof Error ? error.message : ''
}
