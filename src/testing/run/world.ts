import type { SandboxOptions } from '../../sandbox/index.ts'
import type { JourneyFacts } from '../model/facts.ts'
import type { Settings } from '../settings.ts'
import type { JourneyNames } from '../types.ts'

const HOUR = 3_600_000

/** Short enough to poll through quickly, and longer than any stay on the code's screen. */
export const CODE_LIFETIME = 5 * 60_000
/** No walk lasts this long, unless it waits for an expiry. */
export const ACCESS_LIFETIME = 24 * HOUR

/**
 * A stream's session, between heartbeats. A programme plays on through the day that a sign-in takes to expire, so in
 * this process it is long. Another process's clock moves by the second.
 */
export const streamLifetime = ({ serve }: Settings): number => (serve ? 60_000 : 20 * 60_000)

type Named = JourneyNames['provider']

/** Another provider in the picker. Apple knows it, but it has no single sign-on. */
export function rivalOf({ provider, otherProvider, pass }: JourneyNames): Named {
  if (otherProvider) return otherProvider
  const rivals = [
    { id: 'skyband', displayName: 'SkyBand' },
    { id: 'fiberline', displayName: 'FiberLine' },
  ]
  return rivals.find(({ id }) => id !== provider.id && id !== pass.id) ?? { id: 'orbit', displayName: 'Orbit' }
}

export const appleIdOf = ({ id }: Named): string => `apple-${id}`

/** The provider with which this viewer logs in, or is signed in. */
export function providerOf(names: JourneyNames, { apple, provider, changing }: JourneyFacts): Named {
  const isSecond = (provider === 'second') !== changing
  return apple === 'unsupported' || isSecond ? rivalOf(names) : names.provider
}

export const otherThan = (names: JourneyNames, { id }: Named): Named =>
  id === names.provider.id ? rivalOf(names) : names.provider

export function worldOf(settings: Settings): SandboxOptions {
  const { names, parts, flow } = settings
  const { requestorId, domainName, provider, pass, excluded } = names
  const rival = rivalOf(names)
  return {
    keyBits: 512,
    // The sessions of an app that was killed linger, and must not block its next launch.
    streamLimit: Infinity,
    requestors: [{ id: requestorId, domains: [domainName, 'localhost', '127.0.0.1'] }],
    providers: [
      { ...rival, platformMappingId: appleIdOf(rival), enablePlatformServices: false },
      { ...provider, platformMappingId: appleIdOf(provider), enablePlatformServices: true },
      ...(parts.includes('tempPass') ? [{ ...pass, tempPass: {} }] : []),
      ...(parts.includes('promotionalPass') ? [{ ...pass, tempPass: { resources: 1 } }] : []),
    ],
    accounts: [{ id: 'basic', denied: excluded }],
    lifetimes: {
      code: flow === 'second-screen' ? CODE_LIFETIME : ACCESS_LIFETIME,
      profile: ACCESS_LIFETIME,
      stream: streamLifetime(settings),
      tempPass: ACCESS_LIFETIME,
      degradedProfile: ACCESS_LIFETIME,
    },
  }
}
