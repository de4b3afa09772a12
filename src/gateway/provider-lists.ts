import type { DeviceInfo } from '../../adapters/pass/settings.ts'
import { isProviderList, type ProviderList } from '../../adapters/storage/schemas.ts'
import type { ListedProvider } from '../../machines/domain/records.ts'
import { createFlights } from './load/flights.ts'
import type { Scope } from './scope.ts'
import { platformOf } from './service/platforms.ts'

/** An old list is better than none while Adobe is away. The machines decide when to fetch a new one. */
const KEEP_IN_STORE_MS = 30 * 24 * 3_600_000
/** A list may be 150 KB, too much to read for each request. */
const KEEP_IN_MEMORY_MS = 10_000
const MAX_LISTS_IN_MEMORY = 100

/** The provider list of one requestor and platform, as one request sees it. */
export interface SharedList {
  read(): ProviderList | undefined
  load(): Promise<void>
  /** Asks the service with `request`, unless another request's answer is as new as that would be. */
  fetch(request: (signal: AbortSignal) => Promise<ListedProvider[]>, signal: AbortSignal): Promise<ListedProvider[]>
  save(providers: readonly ListedProvider[]): Promise<void>
}

export type ProviderLists = (scope: Scope, requestorId: string, deviceInfo: DeviceInfo) => SharedList

interface Copy {
  text: string | null
  list?: ProviderList
  readAt: number
  /** Set when this instance fetched it: how many it had fetched by then. */
  fetchNumber?: number
}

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
  const flights = createFlights<ListedProvider[]>()
  let fetches = 0

  function keep(key: string, copy: Copy): void {
    copies.delete(key)
    copies.set(key, copy)
    const [oldest] = copies.keys()
    if (oldest && copies.size > MAX_LISTS_IN_MEMORY) copies.delete(oldest)
  }

  return (scope, requestorId, deviceInfo) => {
    const { store } = scope
    const { clock } = scope.settings
    const keyOf = (): string => `providers:${requestorId}:${platformOf(deviceInfo).name}`
    let fetchesSeen = fetches
    let list: ProviderList | undefined

    return {
      read: () => list,
      async load() {
        const key = keyOf()
        const copy = copies.get(key)
        if (copy?.list && Math.abs(clock.now() - copy.readAt) < KEEP_IN_MEMORY_MS) return void (list = copy.list)
        const text = await store.get(key)
        list = text === copy?.text ? copy.list : parseList(text)
        // A list that was fetched meanwhile is the newer one.
        if (copies.get(key) === copy) keep(key, { text, list, readAt: clock.now() })
      },
      async fetch(request, signal) {
        const key = keyOf()
        const { list: latest, fetchNumber = 0 } = copies.get(key) ?? {}
        if (latest && fetchNumber > fetchesSeen) return latest.providers as ListedProvider[]
        return flights.share({ key, clock, signal }, () => request(signal))
      },
      async save(providers) {
        const key = keyOf()
        const known = copies.get(key)
        fetchesSeen = fetches
        // Of the requests that shared an answer, the first has saved it.
        if (known?.list?.providers === providers) return void (list = known.list)
        list = { fetchedAt: clock.now(), providers }
        // An empty list is a mistake in Adobe's dashboard, and should hold nobody up once that is mended.
        if (!providers.length) return
        const text = JSON.stringify(list)
        keep(key, { text, list, readAt: clock.now(), fetchNumber: (fetchesSeen = ++fetches) })
        const first = await store.swap(key, known?.text ?? null, text, KEEP_IN_STORE_MS)
        // If this one loses too, it is to a list that is just as new.
        if (!first.swapped) await store.swap(key, first.current, text, KEEP_IN_STORE_MS)
      },
    }
  }
}
