import { setTimeout as sleep } from 'node:timers/promises'
import type { AnyActorRef } from 'xstate'
import { appleSso, memoryStorage, type AppleBridge, type Clock, type HttpAdapter } from '../../index.ts'
import { createSandbox, createVirtualClock } from '../../sandbox/index.ts'
import type { JourneyFacts } from '../model/facts.ts'
import type { Settings } from '../settings.ts'
import type { Stage } from './stage.ts'
import type { Wire } from './wire.ts'
import { ACCESS_LIFETIME, appleIdOf, providerOf, worldOf } from './world.ts'

/** The app is in this process: it gets the sandbox, a virtual clock and a storage through its options. */
export function localStage(settings: Settings, wire: Wire): Stage {
  const { names, parts } = settings
  const clock = createVirtualClock()
  const sandbox = createSandbox({ ...worldOf(settings), clock })
  const storage = memoryStorage()
  let launches = 0
  let client: AnyActorRef | undefined

  /** Ports that go dead when `isAlive` turns false, as they would for a process that was killed. */
  function portsWhile(isAlive: () => boolean): { http: HttpAdapter; clock: Clock } {
    return {
      clock: { ...clock, setTimeout: (run, ms) => clock.setTimeout(() => isAlive() && run(), ms) },
      async http(request) {
        if (!isAlive()) return new Promise(() => {})
        const response = await sandbox.http(request)
        wire.hear(response.body)
        return response
      },
    }
  }

  const bridgeOf = (facts: () => JourneyFacts): AppleBridge => ({
    async getStatus() {
      const { apple } = facts()
      if (apple === 'refused') return { access: 'denied' }
      if (apple === 'signedOut') return { access: 'granted' }
      const providerId = appleIdOf(providerOf(names, facts()))
      return { access: 'granted', providerId, expiresAt: clock.now() + ACCESS_LIFETIME }
    },
    getSamlResponse: async ({ request }) => sandbox.appleResponse(request),
  })

  const polls = (): number => sandbox.requests.filter(({ endpoint }) => endpoint === 'profileForCode').length
  const site = { domainName: names.domainName, redirectUrl: `https://${names.domainName}/` }

  return {
    sandbox,
    now: clock.now,
    appOptions(facts) {
      const launch = ++launches
      const isAlive = (): boolean => launch === launches
      client = undefined
      return {
        ...site,
        ...portsWhile(isAlive),
        storage: { getItem: storage.getItem, setItem: storage.setItem, removeItem: storage.removeItem },
        ...(parts.includes('appleSso') && { sso: { partner: appleSso(bridgeOf(facts)) } }),
        inspect(event) {
          const isRoot = event.type === '@xstate.event' && event.actorRef.sessionId === event.rootId
          if (isRoot && isAlive()) client = event.actorRef as AnyActorRef
          settings.inspect?.(event)
        },
      }
    },
    phoneOptions: () => ({ ...site, ...portsWhile(() => true), storage: memoryStorage(), inspect: settings.inspect }),
    clientStatus: () => client?.getSnapshot().context.snapshot.status,
    skip: clock.advance,
    async settle({ ms }) {
      await clock.advance(0)
      const before = polls()
      await clock.advance(ms)
      return polls() - before
    },
    async pause() {
      await sleep(5)
      await clock.advance(0)
    },
    close: async () => void launches++,
  }
}
