import { createGateway, memoryGatewayStore, type Gateway, type GatewayStore } from '../../gateway/index.ts'
import { memoryStorage } from '../../index.ts'
import { serveGateway } from '../gateway/server.ts'
import { logOutHere, meetDenial, play, signInHere } from './scenes.ts'
import type { Stage } from './stage.ts'

function createInstance({ sandbox, showAnswer }: Stage, store: GatewayStore, name: string): Gateway {
  return createGateway({
    baseUrl: sandbox.baseUrl,
    softwareStatement: sandbox.softwareStatement,
    domainName: 'example.tv',
    requestorIds: ['EXAMPLE'],
    redirectUrls: ['https://example.tv/'],
    store,
    log: (entry) => showAnswer(name, entry),
  })
}

export async function gateway(stage: Stage): Promise<void> {
  const { tell, check, sandbox } = stage
  const store = memoryGatewayStore()
  let [next, last] = [createInstance(stage, store, 'A'), createInstance(stage, store, 'B')]
  const inTurn: Gateway = {
    fetch(request, peer) {
      ;[next, last] = [last, next]
      return last.fetch(request, peer)
    },
  }
  const server = await serveGateway(inTurn, '127.0.0.1', 0)
  try {
    tell(
      `Two instances, A and B, share a store in memory and take turns at ${server.url}. The app knows only that URL.`,
    )
    const device = { gatewayUrl: server.url, storage: memoryStorage() }
    const profilesBefore = sandbox.profiles().length
    let app = await stage.connect('EXAMPLE', device)

    tell('The viewer picks CableVue, logs in on its page, and plays "news".')
    await signInHere(stage, app, 'cablevue')
    await play(stage, app, 'EXAMPLE', 'news')
    check("Adobe is told the device's address", sandbox.requests.at(-1)?.headers['x-forwarded-for'], '127.0.0.1')
    await meetDenial(stage, app, 'sports')

    tell('The app is closed, and two new instances, C and D, replace the old ones. The app starts again.')
    app.stop()
    ;[next, last] = [createInstance(stage, store, 'C'), createInstance(stage, store, 'D')]
    const requests = stage.countRequests()
    app = await stage.connect('EXAMPLE', device)
    check('signed in, after 0 requests to Adobe', [app.getSnapshot().status, requests()], ['signedIn', 0])

    tell('The viewer logs out.')
    await logOutHere(stage, app)
    const outcome = [await app.checkAuthentication(), sandbox.profiles().length]
    check('signed out, at the gateway and at the service', outcome, [null, profilesBefore])
  } finally {
    await server.close(0)
  }
}
