import { createSandbox, createVirtualClock } from 'tve-enabler/sandbox'
import { MINUTE, type Setup } from '../history.ts'
import { emptyTally } from '../tally.ts'
import { createProcess } from './process.ts'
import { createDeviceStorage } from './storage.ts'

/** Short, because a code that nobody uses costs a poll every three seconds. */
export const CODE_LIFETIME_MS = 2 * MINUTE

/** The rules about what storage remembers. The viewer must still find a way on when it has forgotten. */
const NEED_EACH_WRITE = [
  ...['logoutIsFinal', 'logoutReachesService', 'logoutSparesNewerLogins', 'cancelIsFinal', 'abortIsFinal', 'reasons'],
  ...['finishedLoginCounts', 'askingIsBounded', 'signInLasts', 'appsFollowEachOther', 'oneRegistration'],
  'oneAccessToken',
]

/** One device and one sandbox. Its parts emit what happens, and the invariants listen. */
export function createWorld(setup: Setup, inspect?) {
  const time = createVirtualClock()
  const listeners = new Map()
  const start = time.now()

  const world = {
    setup,
    inspect,
    /** The service's clock. */
    time,
    sandbox: createSandbox({
      clock: time,
      keyBits: 512,
      throttle: !!setup.throttle,
      lifetimes: { code: CODE_LIFETIME_MS, profile: setup.profileLifetimeMs },
    }),
    skewMs: setup.skewMs ?? 0,
    sleptMs: 0,
    deviceNow: () => time.now() + world.skewMs,
    /** The time that timers have seen pass. */
    awakeMs: () => time.now() - start - world.sleptMs,
    pause: (ms) => new Promise((resolve) => time.setTimeout(resolve, ms)),

    /** The event since which nothing has been set to go wrong, or `Infinity` while something is. */
    calmSince: 0,
    /** The next requests that fit these take a while to reach the service. */
    lateRequests: [],
    requestsOnTheirWay: 0,
    /** The providers that have closed. Unlike a delisted one, they never come back. */
    closedProviders: [],
    /** What the service answers to every logout, if that is broken. */
    brokenLogout: undefined,

    titlesOpened: 0,

    /** What Apple's framework reports. */
    apple: 'cablevue',
    /** What the platform answers when asked for the id. It fails while this is `null`. */
    deviceId: setup.deviceId,
    /** The latest launch of each app in the setup. */
    apps: [],
    /** Each client ever made, activation pages included. */
    clients: [],
    phone: undefined,
    sharedProcess: undefined,
    storage: undefined,
    processForApp() {
      if (setup.storage?.locks) return createProcess(world)
      if (!world.sharedProcess?.alive) world.sharedProcess = createProcess(world)
      return world.sharedProcess
    },

    /** Rises with each event, so that invariants can tell which of two came first. */
    seq: 0,
    on: (name, listener) => void listeners.set(name, [...(listeners.get(name) ?? []), listener]),
    emit(name, event?) {
      const seq = ++world.seq
      // Most events come from inside the client, which would take a throw for a failure of its port.
      try {
        for (const listener of listeners.get(name) ?? []) listener(event)
      } catch (error) {
        world.violation ??= `The simulation itself threw: ${error.stack}`
      }
      return seq
    },

    tally: { ...emptyTally(), histories: 1 },
    /** Why a rule's demand need not hold just now, if there is a reason. */
    waiverFor: (rule, _text, _client) =>
      world.storage.hasLostWrite && NEED_EACH_WRITE.includes(rule) && "Tabs without a frozen tab's lock lost a write.",
    violation: undefined,
    /** Keeps the first broken rule. The run ends after the current step. */
    demand(holds, rule, client?) {
      if (!holds) world.violation ??= client ? `${rule} (${client.name})` : rule
    },
  }
  world.storage = createDeviceStorage(world, setup.storage)
  world.sandbox.setLatency(setup.latencyMs ?? 0)
  return world
}
