import assert from 'node:assert/strict'
import { createAccessEnabler } from '../../dist/index.js'
import { createSandbox } from '../../dist/sandbox.js'
import { optionsFor, signIn } from './journey.ts'

/** Synchronous and with no `watch`, so that each client must read and parse what is stored. */
function mapStorage(items = new Map()) {
  const storage = {
    items,
    bytesWritten: 0,
    getItem: (key) => items.get(key) ?? null,
    setItem(key, value) {
      storage.bytesWritten += value.length
      items.set(key, value)
    },
    removeItem: (key) => void items.delete(key),
  }
  return storage
}

/** Repeats the sandbox's first answer to each costly question, so that the time measured is the client's own. */
function replaying(sandbox) {
  const answers = new Map()
  return async (request) => {
    const key = request.url + request.body
    const answer = answers.get(key) ?? (await sandbox.http(request))
    if (/\/configuration|\/decisions\//.test(request.url)) answers.set(key, answer)
    // The sandbox's log would count as the client's heap.
    sandbox.requests.length = 0
    return answer
  }
}

const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** A service, and a storage in which each of its requestors is signed in. */
export async function signedInDevice({ providers = 10, requestors = 1 } = {}) {
  const requestorIds = numbered(requestors, (index) => `CHANNEL${index}`)
  const sandbox = createSandbox({
    requestors: requestorIds,
    providers: numbered(providers, (index) => ({ id: `provider${index}`, displayName: `Cable Company ${index}` })),
  })
  // Pacing would hold a loop to one request a second, and would be all that is measured.
  const options = { ...optionsFor(sandbox), http: replaying(sandbox), pacing: false }
  const storage = mapStorage()

  async function launch(on, requestorId = requestorIds[0]) {
    const tv = createAccessEnabler({ ...options, storage: on })
    await tv.setRequestor(requestorId)
    return tv
  }
  async function restore(on = storage) {
    const tv = await launch(on)
    assert.equal(tv.getSnapshot().status, 'signedIn')
    return tv
  }

  for (const requestorId of requestorIds) {
    const tv = await launch(storage, requestorId)
    await signIn(tv, sandbox)
    await tv.checkAuthorization('news')
    tv.stop()
  }

  return {
    sandbox,
    storage,
    options,
    firstLaunch: () => launch(mapStorage()),
    restore,
    /** A client that has played once, on its own copy of the stored text, which therefore counts as its heap. */
    async restoreCopy(resource = 'news') {
      const tv = await restore(mapStorage(structuredClone(storage.items)))
      await tv.checkAuthorization(resource)
      return tv
    },
  }
}

/** A task for `timeInTurns` that starts a client, and stops it off the clock. */
export const starting = (start) => async () => (await start()).stop
