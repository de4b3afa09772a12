import { setTimeout as sleep } from 'node:timers/promises'
import {
  appleSso,
  memoryStorage,
  type AppleBridge,
  type Clock,
  type HttpAdapter,
  type StorageAdapter,
} from '../../index.ts'
import { createRecorder } from '../../inspect/trace/recorder.ts'
import { createSandbox, createVirtualClock } from '../../sandbox/index.ts'
import type { JourneyFacts } from '../model/facts.ts'
import type { Settings } from '../settings.ts'
import { statusIn } from './client.ts'
import { startGateway, toAdapter } from './gateway.ts'
import { letPageDraw } from './page.ts'
import type { Stage, Wait } from './stage.ts'
import type { Wire } from './wire.ts'
import { ACCESS_LIFETIME, appleIdOf, providerOf, worldOf } from './world.ts'

const PAUSE_MS = 5

/** The app is in this process: it gets the sandbox, a virtual clock and a storage through its options. */
export async function localStage(settings: Settings, wire: Wire): Promise<Stage> {
  const { names, parts } = settings
  const clock = createVirtualClock()
  const sandbox = createSandbox({ ...worldOf(settings), clock })
  const storage = memoryStorage()
  const recorder = createRecorder({ clock, maxEntries: 10_000 })
  const toService = wire.tap(recorder.wrapHttp(sandbox.http))
  const gateway = settings.gateway && (await startGateway(names, sandbox, { http: toService, clock }))
  const fromApp = gateway ? recorder.wrapHttp(toAdapter(gateway)) : toService
  const calls: string[] = []
  let launches = 0
  let isOpen = true
  let polls = 0
  let timersFired = 0
  let lastWait: Wait = { ms: 0, isSlow: false }
  /** Counts the requests and the client's events, to tell whether the app has done something. */
  let activity = 0
  /** The app has called the client since virtual time last began to run, so that call has not had its share. */
  let hasNewCall = false
  let clientStatus: string | undefined

  function fire(run: () => void): void {
    timersFired++
    run()
  }

  /** Ports that go dead when `isAlive` turns false, as they would for a process that was killed. */
  function portsWhile(isAlive: () => boolean, send: HttpAdapter): { http: HttpAdapter; clock: Clock } {
    return {
      clock: { ...clock, setTimeout: (run, ms) => clock.setTimeout(() => isAlive() && fire(run), ms) },
      http(request) {
        if (!isAlive()) return new Promise(() => {})
        activity++
        return send(request)
      },
    }
  }

  /** Only a journey with other tabs tells a client of changes, as only some storages can. */
  function storageWhile(isAlive: () => boolean): StorageAdapter {
    const { getItem, setItem, removeItem, watch } = storage
    // What the app stores for itself as it closes is kept, as it would be at `pagehide`.
    const mayWrite = (key: string): boolean => isAlive() || !key.startsWith('tve-enabler')
    const items: StorageAdapter = {
      getItem,
      setItem: (key, value) => (mayWrite(key) ? setItem(key, value) : undefined),
      removeItem: (key) => (mayWrite(key) ? removeItem(key) : undefined),
    }
    if (!watch || !parts.includes('otherTabs')) return items
    return { ...items, watch: (onChange) => watch(() => isAlive() && onChange()) }
  }

  function aliveUntilNextLaunch(): () => boolean {
    const launch = launches
    return () => isOpen && launch === launches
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

  const allPolls = (): number => sandbox.requests.filter(({ endpoint }) => endpoint === 'profileForCode').length
  const site = { domainName: names.domainName, redirectUrl: `https://${names.domainName}/` }
  const appSite = gateway ? { redirectUrl: site.redirectUrl } : site

  async function giveVirtualTime(): Promise<void> {
    await clock.advance(0)
    const before = allPolls()
    hasNewCall = false
    await clock.advance(lastWait.ms)
    polls = allPolls() - before
  }

  /** An app may call the client late, from an effect or a real timer. That call needs its share of virtual time too. */
  async function giveRealTime(wait: () => Promise<unknown>): Promise<void> {
    const before = activity
    await wait()
    if (activity > before || hasNewCall) await giveVirtualTime()
  }

  return {
    sandbox,
    recorder,
    now: clock.now,
    moment: () => `${clock.now()} ${timersFired}`,
    cutOff: () => void launches++,
    appOptions(facts) {
      const isAlive = aliveUntilNextLaunch()
      const callIds = new Set<unknown>()
      clientStatus = undefined
      return {
        ...appSite,
        ...portsWhile(isAlive, fromApp),
        storage: storageWhile(isAlive),
        ...(parts.includes('appleSso') && { sso: { partner: appleSso(bridgeOf(facts)) } }),
        inspect(event) {
          if (isAlive()) {
            clientStatus = statusIn(event) ?? clientStatus
            if (event.type === '@xstate.event' && event.event.type.startsWith('call.')) {
              hasNewCall = true
              // A call that was queued comes by again.
              if (!callIds.has(event.event.callId)) calls.push(event.event.type)
              callIds.add(event.event.callId)
            }
            activity++
            recorder.inspect(event)
          }
          settings.inspect?.(event)
        },
      }
    },
    tabOptions: () => ({
      ...appSite,
      ...portsWhile(() => isOpen, gateway ? toAdapter(gateway) : sandbox.http),
      storage: storageWhile(() => isOpen),
    }),
    concurrency: () => ({
      ...sandbox.concurrency,
      http: portsWhile(aliveUntilNextLaunch(), recorder.wrapHttp(sandbox.concurrency.http)).http,
    }),
    phoneOptions: () => ({
      ...site,
      ...portsWhile(() => isOpen, toService),
      storage: memoryStorage(),
      inspect: settings.inspect,
    }),
    clientStatus: () => clientStatus,
    calls,
    skip: clock.advance,
    async settle(wait) {
      lastWait = wait
      await clock.advance(0)
      await letPageDraw()
      await giveVirtualTime()
      await giveRealTime(letPageDraw)
    },
    polls: () => polls,
    pause: () => giveRealTime(() => sleep(PAUSE_MS)),
    async close() {
      isOpen = false
    },
  }
}
