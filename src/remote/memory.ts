import { nanoid } from 'nanoid/non-secure'
import type { TabEvent } from '../../machines/domain/gateway.ts'
import type { Snapshot } from '../../machines/domain/types.ts'
import type { StoredText } from './stored-text.ts'

/** A request that the gateway has yet to hear. `key` keeps it from being carried out twice. */
export interface Owed {
  route: 'logout' | 'cancel'
  requestorId: string
  /** The waiting play, for a cancel of that alone. */
  resource?: string
  key: string
}

interface Notes {
  /** The key of the latest logout. */
  logout?: string
  owed: Owed[]
  /** An earlier secret, which the gateway may know again once it is mended. */
  spare?: string
}

/** A requestor's last sign-in. It counts until the next logout. */
interface Remembered {
  requestorId: string
  snapshot: Snapshot
  logout?: string
}

/** What the device keeps, and shares with its other tabs. */
export interface Memory {
  /** Reads the storage again. */
  load(isWatching?: boolean): Promise<void>
  secret(): string | undefined
  notes(): Notes
  saveSecrets(secret: string, spare?: string): Promise<unknown>
  owe(route: Owed['route'], requestorId: string, resource?: string): Owed
  strike(done: Owed): Promise<void>
  recall(requestorId: string): Snapshot | undefined
  remember(requestorId: string, snapshot: Snapshot): void
}

const SIGNED_OUT: Snapshot = { status: 'signedOut' }

const toSecret = (text?: string | null): string | undefined => /^[\w-]+$/.exec(text ?? '')?.[0]

function parse<Value>({ text }: StoredText): Partial<Value> {
  try {
    return Object(JSON.parse(text ?? ''))
  } catch {
    return {}
  }
}

const listOf = <Item>(list: Item[] | undefined, fits: (item?: Item) => unknown): Item[] =>
  Array.isArray(list) ? list.filter(fits) : []

const isDrawable = (snapshot?: Snapshot): unknown =>
  snapshot?.status === 'signedIn' ? snapshot.profile?.attributes && snapshot.provider : snapshot?.status === 'signedOut'

/** The secret stands alone under `key`, where every release looks for it. */
export function createMemory(key: string, open: (key: string) => StoredText, onTab: (event: TabEvent) => void): Memory {
  const [secretItem, notesItem, signInsItem] = [open(key), open(`${key}:notes`), open(`${key}:sign-ins`)]
  /** It outlasts a storage that loses it. */
  let secret: string | undefined
  /** As this tab last saw or left them. */
  let known: { logout?: string; signIns: string | null } | undefined

  function notes(): Notes {
    const stored = parse<Notes>(notesItem)
    return { ...stored, owed: listOf(stored.owed, (owed) => owed?.key && /^(logout|cancel)$/.test(owed.route)) }
  }
  const signIns = (): Remembered[] =>
    listOf(parse<{ list: Remembered[] }>(signInsItem).list, (item) => isDrawable(item?.snapshot))
  const look = (): typeof known => (known = { logout: notes().logout, signIns: signInsItem.text })

  function save(item: StoredText, fields: object): Promise<void> {
    const saved = item.save(JSON.stringify({ version: 1, ...fields }))
    look()
    return saved
  }
  const note = (fields: Partial<Notes>): Promise<void> => save(notesItem, { ...notes(), ...fields })

  function recall(requestorId: string): Snapshot | undefined {
    const found = signIns().find((item) => item.requestorId === requestorId)
    return found && (found.logout === notes().logout ? found.snapshot : SIGNED_OUT)
  }

  return {
    async load(isWatching) {
      const [replaced] = await Promise.all([secretItem.load(), notesItem.load(), signInsItem.load()])
      secret = toSecret(secretItem.text) ?? secret
      const [before, after] = [known, look()]
      if (before && after?.logout && after.logout !== before.logout)
        onTab({ type: 'tab.loggedOut', cameBefore: !isWatching })
      if (before && isWatching && after?.signIns !== before.signIns) onTab({ type: 'tab.changed', recall })
      if (toSecret(replaced) && replaced !== secret) await note({ spare: toSecret(replaced) })
    },
    secret: () => secret,
    notes,
    saveSecrets: (kept, spare) =>
      Promise.all([spare !== notes().spare && note({ spare }), secretItem.save((secret = kept))]),
    owe(route, requestorId, resource) {
      const owed = { route, requestorId, resource, key: nanoid() }
      if (route === 'cancel') {
        const others = notes().owed.filter(
          (other) => other.route !== route || other.requestorId !== requestorId || other.resource !== resource,
        )
        void note({ owed: [...others, owed] })
      } else {
        void note({ logout: owed.key, owed: [owed], spare: undefined })
        void save(signInsItem, {
          list: signIns().map((item) => ({ requestorId: item.requestorId, snapshot: SIGNED_OUT })),
        })
      }
      return owed
    },
    strike: (done) => note({ owed: notes().owed.filter((owed) => owed.key !== done.key) }),
    recall,
    remember(requestorId, shown) {
      const snapshot = { ...shown, error: undefined } as Snapshot
      if (JSON.stringify(snapshot) === JSON.stringify(recall(requestorId))) return
      const others = signIns().filter((item) => item.requestorId !== requestorId)
      void save(signInsItem, { list: [...others, { requestorId, snapshot, logout: notes().logout }] })
    },
  }
}
