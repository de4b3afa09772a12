import type { DeviceInfo } from '../../adapters/pass/settings.ts'
import { isProviderList, type ProviderList } from '../../adapters/storage/schemas.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import type { ListedProvider } from '../../machines/domain/records.ts'
import type { Scope } from './scope.ts'

/** An old list is better than none while Adobe is away. The machines decide when to fetch a new one. */
const KEEP_IN_STORE_MS = 30 * 24 * 3_600_000
/** A list may be 150 KB, too much to read for each request. */
const KEEP_IN_MEMORY_MS = 10_000
const MAX_LISTS_IN_MEMORY = 100

/** Adobe allows only a few values in each of these, and decides by the platform which providers it lists. */
const PLATFORM_FIELDS: Record<string, RegExp> = {
  primaryHardwareType: /^(Desktop|GamesConsole|MediaPlayer|MobilePhone|SetTopBox|TV|Tablet)$/,
  osName: /^(Android|Chrome OS|Linux|Mac OS|OS X|OpenBSD|Roku OS|Windows|iOS|tvOS|webOS)$/,
  osFamily: /^(Android|BSD|Linux|PlayStation OS|Roku OS|Tizen|Windows|iOS|tvOS|macOS|webOS)$/,
  osVendor: /^(Amazon|Apple|Google|LG|Microsoft|Nintendo|Roku|Samsung|Sony|Tizen Project)$/,
}

/** The provider list of one requestor and platform, as one request sees it. */
export interface SharedList {
  read(): ProviderList | undefined
  load(): Promise<void>
  save(providers: readonly ListedProvider[]): Promise<void>
}

export type ProviderLists = (scope: Scope, requestorId: string, deviceInfo: DeviceInfo) => SharedList

interface Copy {
  text: string | null
  list?: ProviderList
  readAt: number
}

const platformOf = (deviceInfo: DeviceInfo): string =>
  Object.entries(PLATFORM_FIELDS)
    .map(([field, known]) => known.exec(String(deviceInfo[field]))?.[0] ?? '')
    .join()

function parseList(text: string | null): ProviderList | undefined {
  try {
    const list = JSON.parse(text ?? 'null')
    return isProviderList(list) ? list : undefined
  } catch {
    return undefined
  }
}

/** The lists in the store, with this instance's copies of them. */
export function createProviderLists(): ProviderLists {
  const copies = new Map<string, Copy>()

  function keep(key: string, copy: Copy): void {
    copies.delete(key)
    copies.set(key, copy)
    const [oldest] = copies.keys()
    if (oldest && copies.size > MAX_LISTS_IN_MEMORY) copies.delete(oldest)
  }

  return ({ store, settings: { clock } }, requestorId, deviceInfo) => {
    const keyOf = (): string => `providers:${requestorId}:${fingerprint(platformOf(deviceInfo))}`
    let list: ProviderList | undefined

    return {
      read: () => list,
      async load() {
        const key = keyOf()
        const copy = copies.get(key)
        if (copy?.list && Math.abs(clock.now() - copy.readAt) < KEEP_IN_MEMORY_MS) return void (list = copy.list)
        const text = await store.get(key)
        list = text === copy?.text ? copy.list : parseList(text)
        keep(key, { text, list, readAt: clock.now() })
      },
      async save(providers) {
        list = { fetchedAt: clock.now(), providers }
        // An empty list is a mistake in Adobe's dashboard, and should hold nobody up once that is mended.
        if (!providers.length) return
        const [key, text] = [keyOf(), JSON.stringify(list)]
        const first = await store.swap(key, copies.get(key)?.text ?? null, text, KEEP_IN_STORE_MS)
        // If this one loses too, it is to a list that is just as new.
        if (!first.swapped) await store.swap(key, first.current, text, KEEP_IN_STORE_MS)
        keep(key, { text, list, readAt: clock.now() })
      },
    }
  }
}
