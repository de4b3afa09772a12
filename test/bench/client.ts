import assert from 'node:assert/strict'
import { InMemoryWebStorage, User, UserManager, WebStorageStateStore } from 'oidc-client-ts'
import { createActor, createMachine, fromPromise, toPromise } from 'xstate'
import { signedInDevice, starting } from './clients.ts'
import { heapOfEach, liveHeap, timeInTurns } from './measure.ts'
import { bytes, compared, duration, times } from './table.ts'

const emptyChild = createMachine({ initial: 'idle', states: { idle: {} } })
const emptyParent = createMachine({ invoke: Array.from({ length: 5 }, () => ({ src: emptyChild })) })

function startEmptyChildren() {
  const actor = createActor(emptyParent).start()
  return { stop: () => actor.stop() }
}

/** Signed in with a small user in memory, which is the peer's best case. */
async function signedInPeer() {
  const manager = new UserManager({
    authority: 'https://login.invalid',
    client_id: 'app',
    redirect_uri: 'https://app.invalid',
    automaticSilentRenew: false,
    userStore: new WebStorageStateStore({ store: new InMemoryWebStorage() }),
  })
  await manager.storeUser(new User({ access_token: 'token', token_type: 'Bearer', profile: { sub: 'viewer' } }))
  return manager
}

export async function snapshot() {
  const [OUR_READS, THEIR_READS] = [100_000, 1000]
  const [tv, peer] = [await (await signedInDevice()).restore(), await signedInPeer()]
  const ours = () => {
    for (let read = 0; read < OUR_READS; read++) if (tv.getSnapshot().status !== 'signedIn') assert.fail()
  }
  const theirs = async () => {
    for (let read = 0; read < THEIR_READS; read++) if (!(await peer.getUser())) assert.fail()
  }
  const batches = await timeInTurns([ours, theirs], 100)
  const [client, baseline] = [batches[0] / OUR_READS, batches[1] / THEIR_READS]
  tv.stop()
  return [
    {
      figure: 'Reading the sign-in state',
      measured: duration(client),
      baseline: `${duration(baseline)}, \`getUser()\``,
      ratio: `${times(baseline / client)} faster`,
    },
  ]
}

/** The shape of a play with nothing in it: a machine that invokes two promises, one after the other. */
const nothing = fromPromise(async () => {})
const emptyPlay = createMachine({
  initial: 'requesting',
  states: {
    requesting: { invoke: { src: nothing, onDone: 'recording' } },
    recording: { invoke: { src: nothing, onDone: 'permitted' } },
    permitted: { type: 'final' },
  },
})

export async function play() {
  const tv = await (await signedInDevice()).restore()
  const tasks = [() => tv.getAuthorization('news'), () => toPromise(createActor(emptyPlay).start())]
  const [client, baseline] = await timeInTurns(tasks, 3000)
  tv.stop()
  return [
    {
      figure: 'One authorization with no network',
      ...compared(duration, [client, baseline], 'an empty chart of two steps'),
    },
  ]
}

export async function restore() {
  const device = await signedInDevice({ providers: 1000 })
  const [client, baseline] = await timeInTurns([starting(device.restore), starting(startEmptyChildren)], 300)
  return [
    {
      figure: 'Create a client and restore a sign-in, 1,000 providers',
      ...compared(duration, [client, baseline], 'five empty XState children'),
    },
  ]
}

async function growthOverPlays(tv) {
  // More resources than the client keeps records for, so that it must also forget.
  const play = async (count) => {
    for (let index = 0; index < count; index++) await tv.getAuthorization(`channel${index % 250}`)
  }
  await play(5000)
  const before = await liveHeap()
  await play(10_000)
  const growth = (await liveHeap()) - before
  tv.stop()
  return growth
}

export async function heap() {
  const device = await signedInDevice({ providers: 10 })
  const [client, baseline] = [await heapOfEach(device.restoreCopy, 200), await heapOfEach(startEmptyChildren, 200)]
  const growth = await growthOverPlays(await device.restore())
  return [
    {
      figure: 'Heap per signed-in client, 10 providers',
      ...compared(bytes, [client, baseline], 'five empty XState children'),
    },
    // The smallest object takes 16 bytes, so less than that a play is the compiler's doing and no leak.
    {
      figure: 'Heap growth over 10,000 plays',
      measured: bytes(growth),
      baseline: '',
    },
  ]
}
