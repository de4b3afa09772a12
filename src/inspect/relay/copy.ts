import { serialize, type Trace } from '../trace/trace.ts'
import { LISTS, type Place, type RelayMessage } from './protocol.ts'

/** Small enough for a beacon, and for a slow TV to write without dropping a frame. */
const BATCH_CHARACTERS = 60_000

/** What a device knows of the command's copy of its trace. */
export interface RemoteCopy {
  /** The next changes to send. They count as doubtful, and are sent again, until `confirm` is called. */
  nextChanges(trace: Trace): Pick<RelayMessage, 'put' | 'remove'> & { isAll: boolean; confirm(): void }
}

const DOUBTFUL = {}

export function createRemoteCopy(): RemoteCopy {
  // Parts of a trace are never changed, only replaced, so comparing identities finds what is new.
  const held = new Map<string, object>()

  function nextChanges(trace: Trace): ReturnType<RemoteCopy['nextChanges']> {
    const parts = partsOf(trace)
    const remove = [...held.keys()].filter((place) => !parts.has(place))
    const batch = new Map<string, object>()
    let characters = 0
    for (const [place, part] of parts) {
      if (held.get(place) === part) continue
      characters += serialize(part).length
      if (batch.size && characters > BATCH_CHARACTERS) break
      batch.set(place, part)
    }
    const put: RelayMessage['put'] = {}
    batch.forEach((part, place) => (put[place] = part))
    for (const place of batch.keys()) held.set(place, DOUBTFUL)
    return {
      put,
      remove,
      isAll: characters <= BATCH_CHARACTERS,
      confirm() {
        for (const place of remove) held.delete(place)
        batch.forEach((part, place) => held.set(place, part))
      },
    }
  }

  return { nextChanges }
}

function partsOf(trace: Trace): Map<string, object> {
  const parts = new Map<Place, object>()
  for (const list of LISTS) {
    trace[list]?.forEach((part, index) => parts.set(`${list}/${'kind' in part ? part.id : index}`, part))
  }
  return parts
}
