import { Session } from 'node:inspector/promises'
import { signedInDevice } from './clients.ts'

const OURS = 'This package: headers, checks of the answer, the token store, the snapshot'

function ownerOf(url) {
  if (url.includes('/node_modules/xstate/')) return 'XState: three actors for each play, and their transitions'
  return url.includes('/dist/') ? OURS : undefined
}

/** Counts each sample, one in Node's own code too, towards the nearest caller that has an owner. */
function sharesOf({ nodes }) {
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const hits = new Map()
  const visit = ({ callFrame, hitCount = 0, children = [] }, inherited) => {
    const owner = ownerOf(callFrame.url) ?? inherited
    hits.set(owner, (hits.get(owner) ?? 0) + hitCount)
    for (const id of children) visit(byId.get(id), owner)
  }
  visit(nodes[0], 'Garbage collection and the rest of the runtime')
  const total = [...hits.values()].reduce((sum, count) => sum + count)
  return [...hits].sort((a, b) => b[1] - a[1]).map(([owner, count]) => [owner, `${Math.round((100 * count) / total)}%`])
}

/** Where the time of a play with no network goes, by V8's sampling profiler. */
export async function profile() {
  const tv = await (await signedInDevice()).restore()
  const play = async (count) => {
    while (count--) await tv.getAuthorization('news')
  }
  const session = new Session()
  session.connect()
  await play(3000)
  await session.post('Profiler.enable')
  await session.post('Profiler.start')
  await play(10_000)
  const recorded = await session.post('Profiler.stop')
  session.disconnect()
  tv.stop()
  return sharesOf(recorded.profile)
}
