import { isUrl } from '../../adapters/url.ts'
import { encryptedStore, isEncryptionKey } from '../../adapters/gateway-store/encrypted.ts'
import { systemClock } from '../../adapters/system-clock.ts'
import { fingerprint } from '../../machines/domain/fingerprint.ts'
import { checkFields, checkValue, CLIENT_RULES, FLAG, TEXT, type Rule } from '../client/options.ts'
import { isProxyRange, proxyMatcher } from './http/address.ts'
import { LIMITS_RULE, toLimits, type GatewayLimits } from './load/limits.ts'
import { serverHttp } from './server-http.ts'
import { STATEMENT_RULE, toStatements, type Statements } from './statements.ts'
import type { GatewayOptions } from './types.ts'

type Reshaped = 'softwareStatement' | 'trustedProxies' | 'encryptionKeys' | 'limits'
type WithoutDefault = 'adminToken' | 'inspect'

/** The options, checked and with their defaults. */
export interface Settings
  extends Required<Omit<GatewayOptions, Reshaped | WithoutDefault>>, Pick<GatewayOptions, WithoutDefault>, Statements {
  limits: GatewayLimits
  defaultRedirectUrl: string
  isTrustedProxy(ip: string): boolean
  /** Starts each key. It keeps staging and production apart on one store. */
  keyPrefix: string
}

const STORE_METHODS = ['get', 'swap', 'lease', 'bookTurn', 'delayTurns']
const REQUIRED = ['baseUrl', 'softwareStatement', 'domainName', 'requestorIds', 'redirectUrls', 'store'] as const

const listOf = (expected: string, fits: (item: string) => boolean, least = 0): Rule => [
  `a list of ${expected}`,
  (list: unknown) =>
    Array.isArray(list) && list.length >= least && list.every((item) => typeof item === 'string' && fits(item.trim())),
]

const isOrigin = (text: string): boolean => text === 'null' || /^[a-z][\w+.-]*:\/\/[^/?#*\s]*\/?$/i.test(text)
const isRedirectUrl = (text: string): boolean => isUrl(text) && !text.replace(/\/\*$/, '').includes('*')

/** As a browser sends it. */
const toOrigin = (text: string): string =>
  /^https?:/i.test(text) && isUrl(text) ? new URL(text).origin : text.replace(/(?<!\/)\/$/, '')

const RULES: Record<keyof GatewayOptions, Rule> = {
  baseUrl: CLIENT_RULES.baseUrl,
  softwareStatement: STATEMENT_RULE,
  domainName: TEXT,
  requestorIds: listOf('one or more requestor ids', (id) => id !== '', 1),
  redirectUrls: listOf('one or more absolute URLs, each of which may end in /*', isRedirectUrl, 1),
  store: [
    'memoryGatewayStore(), redisGatewayStore(client) or another GatewayStore',
    (store: Record<string, unknown>) => STORE_METHODS.every((method) => typeof store[method] === 'function'),
  ],
  encryptionKeys: listOf(
    'one or more keys of 32 bytes in base64, as from: openssl rand -base64 32',
    isEncryptionKey,
    1,
  ),
  origins: listOf('origins with no path and no *, such as https://example.tv', isOrigin),
  trustedProxies: listOf('addresses or ranges, such as 10.0.0.0/8', isProxyRange),
  basePath: ['a path such as /tve', (path: unknown) => typeof path === 'string' && /^(\/[\w.~-]+)*\/?$/.test(path)],
  pacing: CLIENT_RULES.pacing,
  newDevices: CLIENT_RULES.pacing,
  codeGuesses: CLIENT_RULES.pacing,
  acceptDeviceIds: FLAG,
  adminToken: [
    'at least 16 ASCII characters with no space, as from: openssl rand -base64 32',
    (token: unknown) => typeof token === 'string' && /^[!-~]{16,}$/.test(token.trim()),
  ],
  limits: LIMITS_RULE,
  preauthorizationBatchSize: CLIENT_RULES.preauthorizationBatchSize,
  log: ['a function', (log: unknown) => typeof log === 'function'],
  http: CLIENT_RULES.http,
  clock: CLIENT_RULES.clock,
  inspect: CLIENT_RULES.inspect,
}

const trimmed = (list?: readonly string[]): string[] => (list ?? []).map((item) => item.trim())

export function toSettings(options: GatewayOptions): Settings {
  checkFields('options', options, RULES)
  for (const name of REQUIRED) checkValue(name, options[name], RULES[name])
  const baseUrl = new URL(options.baseUrl.trim()).href.replace(/\/+$/, '')
  const requestorIds = trimmed(options.requestorIds)
  const redirectUrls = trimmed(options.redirectUrls)
  const [firstRedirectUrl = ''] = redirectUrls
  return {
    baseUrl,
    ...toStatements(options.softwareStatement, requestorIds),
    domainName: options.domainName.trim(),
    requestorIds,
    redirectUrls,
    defaultRedirectUrl: firstRedirectUrl.replace(/\*$/, ''),
    store: encryptedStore(options.store, trimmed(options.encryptionKeys)),
    origins: trimmed(options.origins).map(toOrigin),
    isTrustedProxy: proxyMatcher(trimmed(options.trustedProxies)),
    basePath: (options.basePath ?? '').replace(/\/$/, ''),
    pacing: options.pacing ?? { burst: 10, intervalMs: 1000 },
    newDevices: options.newDevices ?? { burst: 20, intervalMs: 10_000 },
    codeGuesses: options.codeGuesses ?? { burst: 10, intervalMs: 30_000 },
    acceptDeviceIds: options.acceptDeviceIds ?? false,
    adminToken: options.adminToken?.trim(),
    limits: toLimits(options.limits),
    preauthorizationBatchSize: options.preauthorizationBatchSize ?? 5,
    log: options.log ?? (() => {}),
    http: options.http ?? serverHttp(),
    clock: options.clock ?? systemClock,
    inspect: options.inspect,
    keyPrefix: `tve:${fingerprint(baseUrl)}:`,
  }
}
