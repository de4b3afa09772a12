import { checkKeys, checkTexts, checkWhole, lookUp, quote } from './checks.ts'
import { asFields } from './service/wire.ts'

/** A pay-TV company, or a TempPass. */
export interface SandboxProvider {
  id: string
  /** The id by default. */
  displayName?: string
  /** An image that the sandbox serves by default. */
  logoUrl?: string
  /** Each requestor needs its own login. */
  authPerAggregator?: boolean
  /** Lets a login be shared in spite of `authPerAggregator`. */
  passiveAuthnEnabled?: boolean
  /** With `false`, logout answers `complete` and gives no URL. */
  hasLogoutPage?: boolean
  /** Makes this a TempPass: `{}` is a basic one, and `resources` makes it promotional. */
  tempPass?: { resources?: number }
  /** The id under which Apple's framework knows this provider. */
  platformMappingId?: string
  /** Whether Apple's single sign-on is switched on for it. */
  enablePlatformServices?: boolean
}

/** A broadcaster's app. */
export interface SandboxRequestor {
  id: string
  /** The id by default. */
  name?: string
  /** Ids of the providers it lists; all by default. */
  providers?: readonly string[]
  /** Subdomains count too. By default `example.tv`, `localhost` and `127.0.0.1`. */
  domains?: readonly string[]
}

/** A subscription, good at each provider. */
export interface SandboxAccount {
  id: string
  /** The resources that its package lacks, and so each MRSS resource with one as its channel. It gets any other. */
  denied?: readonly string[]
  /** Values for its profiles' attributes, beside the usual ones or in their place. */
  attributes?: Record<string, unknown>
}

/** How long things last, in milliseconds. */
export interface SandboxLifetimes {
  accessToken: number
  code: number
  profile: number
  mediaToken: number
  decision: number
  tempPass: number
  degradedProfile: number
  /** A stream's session, from its last heartbeat. */
  stream?: number
}

/** Who exists in a sandbox, and the limits they live under. */
export interface WorldOptions {
  requestors?: readonly (string | SandboxRequestor)[]
  providers?: readonly (string | SandboxProvider)[]
  /** The first is the default at login. */
  accounts?: readonly SandboxAccount[]
  lifetimes?: Partial<SandboxLifetimes>
  /** The most resources in one request: one to authorize and five to preauthorize by default. */
  maxResources?: { authorize?: number; preauthorize?: number }
  /** Resources that the answer to a preauthorization leaves out. */
  undecided?: readonly string[]
}

export interface Requestor {
  id: string
  name: string
  providers: ReadonlyMap<string, SandboxProvider>
  domains: readonly string[]
}

export interface World {
  requestors: ReadonlyMap<string, Requestor>
  providers: ReadonlyMap<string, SandboxProvider>
  accounts: ReadonlyMap<string, SandboxAccount>
  lifetimes: Required<SandboxLifetimes>
  maxResources: { authorize: number; preauthorize: number }
  undecided: readonly string[]
}

const MINUTE = 60_000
const HOUR = 60 * MINUTE

const LIFETIMES: World['lifetimes'] = {
  accessToken: 6 * HOUR,
  code: 30 * MINUTE,
  profile: 30 * 24 * HOUR,
  mediaToken: 7 * MINUTE,
  decision: HOUR,
  tempPass: 10 * MINUTE,
  degradedProfile: HOUR,
  stream: MINUTE,
}

const PROVIDERS: SandboxProvider[] = [
  { id: 'cablevue', displayName: 'CableVue', platformMappingId: 'apple-cablevue', enablePlatformServices: true },
  { id: 'skyband', displayName: 'SkyBand', platformMappingId: 'apple-skyband', enablePlatformServices: false },
  { id: 'fiberline', displayName: 'FiberLine', hasLogoutPage: false },
  { id: 'solonet', displayName: 'SoloNet', authPerAggregator: true, passiveAuthnEnabled: false },
  { id: 'orbit', displayName: 'Orbit', authPerAggregator: true, passiveAuthnEnabled: true },
  { id: 'temppass', displayName: 'Free preview', authPerAggregator: true, tempPass: {} },
  { id: 'promopass', displayName: 'Promotional pass', authPerAggregator: true, tempPass: { resources: 3 } },
]

const ACCOUNTS: SandboxAccount[] = [{ id: 'basic', denied: ['premium', 'sports'] }, { id: 'premium' }]
const DOMAINS = ['example.tv', 'localhost', '127.0.0.1']

const FIELDS = {
  requestor: ['id', 'name', 'providers', 'domains'],
  account: ['id', 'denied', 'attributes'],
  provider: [
    'id',
    'displayName',
    'logoUrl',
    'authPerAggregator',
    'passiveAuthnEnabled',
    'hasLogoutPage',
    'tempPass',
    'platformMappingId',
    'enablePlatformServices',
  ],
}

const defaultRequestors = (providerIds: string[]): SandboxRequestor[] => [
  { id: 'EXAMPLE', name: 'Example TV' },
  { id: 'SISTER', name: 'Sister Channel', providers: providerIds.filter((id) => id !== 'promopass') },
  { id: 'OTHER', name: 'Other Network', providers: providerIds.filter((id) => id === 'fiberline') },
]

function byId<T extends { id: string }>(kind: keyof typeof FIELDS, list: readonly (string | T)[]): Map<string, T> {
  if (!Array.isArray(list)) throw new TypeError(`${kind}s must be an array.`)
  const entries = new Map<string, T>()
  for (const item of list) {
    const entry = (typeof item === 'string' ? { id: item } : item) as T
    if (typeof entry?.id !== 'string' || !entry.id) throw new TypeError(`Each ${kind} needs an id that is not empty.`)
    if (entries.has(entry.id)) throw new TypeError(`The ${kind} ${quote(entry.id)} is listed twice. Remove one.`)
    checkKeys(`${kind} field`, entry, FIELDS[kind])
    entries.set(entry.id, entry)
  }
  return entries
}

function withDefaults<T extends object>(option: string, defaults: T, given: Partial<T> = {}): T {
  checkKeys(`${option} entry`, given, Object.keys(defaults))
  const set = Object.entries(given).filter(([, value]) => value !== undefined)
  for (const [key, value] of set) checkWhole(`${option}.${key}`, value as number, 1)
  return { ...defaults, ...Object.fromEntries(set) }
}

export const pickProviders = (all: World['providers'], ids: readonly string[]): World['providers'] =>
  new Map(checkTexts('The ids of providers', ids).map((id) => [id, lookUp('provider', all, id)]))

export function removeProvider(world: World, providerId: string, mergedInto?: string): void {
  lookUp('provider', world.providers, providerId)
  if (mergedInto === providerId) throw new TypeError(`The provider ${quote(providerId)} cannot merge into itself.`)
  const successor = mergedInto === undefined ? undefined : lookUp('provider', world.providers, mergedInto)
  for (const requestor of world.requestors.values()) {
    const listed = new Map(requestor.providers)
    if (listed.delete(providerId) && successor) listed.set(successor.id, successor)
    requestor.providers = listed
  }
}

export const nameOf = (provider: SandboxProvider): string => provider.displayName ?? provider.id

export function buildWorld(options: WorldOptions): World {
  const providers = byId<SandboxProvider>('provider', options.providers ?? PROVIDERS)
  for (const { tempPass } of providers.values()) {
    if (tempPass === undefined) continue
    checkKeys('tempPass field', tempPass, ['resources'])
    if (tempPass.resources !== undefined) checkWhole('tempPass.resources', tempPass.resources, 1)
  }
  const listed = byId<SandboxRequestor>('requestor', options.requestors ?? defaultRequestors([...providers.keys()]))
  const requestors = new Map<string, Requestor>()
  for (const { id, name = id, providers: ids, domains = DOMAINS } of listed.values()) {
    checkTexts('domains', domains)
    requestors.set(id, { id, name, domains, providers: ids ? pickProviders(providers, ids) : providers })
  }
  const accounts = byId('account', options.accounts ?? ACCOUNTS)
  for (const { denied = [], attributes = {} } of accounts.values()) {
    checkTexts('denied', denied)
    if (!asFields(attributes)) throw new TypeError(`attributes must be an object, not ${quote(attributes)}.`)
  }
  if (!accounts.size) throw new TypeError('accounts is empty, so nobody could log in. List one, or leave it out.')
  return {
    requestors,
    providers,
    accounts,
    lifetimes: withDefaults<World['lifetimes']>('lifetimes', LIFETIMES, options.lifetimes),
    maxResources: withDefaults('maxResources', { authorize: 1, preauthorize: 5 }, options.maxResources),
    undecided: checkTexts('undecided', options.undecided ?? []),
  }
}

export const accountOf = (world: World, id?: string): SandboxAccount =>
  id === undefined ? world.accounts.values().next().value! : lookUp('account', world.accounts, id)
