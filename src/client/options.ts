import type { Pacing } from '../../adapters/pass/settings.ts'
import { isObject } from '../../adapters/shape.ts'
import { invalidArgument } from '../../machines/domain/errors.ts'
import type { AccessEnablerOptions, ConnectionOptions } from './types.ts'

/** What a value must be, in words and as a test. */
export type Rule = [expected: string, holds: (value: never) => unknown]

const isFunction = (value: unknown): boolean => typeof value === 'function'
const isText = (value: unknown): value is string => typeof value === 'string' && /\S/.test(value)
const isFlag = (value: unknown): boolean => typeof value === 'boolean'

export const having = (...methods: string[]): Rule => [
  `an object with ${methods.join(', ')}`,
  (value: Record<string, unknown>) => methods.every((method) => isFunction(value[method])),
]
const atLeast = (least: number): Rule => [
  `a whole number, ${least} or more`,
  (value: number) => Number.isInteger(value) && value >= least,
]
const orFunction = ([expected, holds]: Rule): Rule => [
  `${expected}, or a function that gives it`,
  (value) => isFunction(value) || holds(value),
]
export const TEXT: Rule = ['text that is not empty', isText]
export const FLAG: Rule = ['true or false', isFlag]
export const SIGNAL: Rule = ['an AbortSignal', having('addEventListener', 'removeEventListener')[1]]
const FUNCTION: Rule = ['a function', isFunction]
const OBJECT: Rule = ['an object', isObject]
const STORAGE = having('getItem', 'setItem', 'removeItem')
const TOKEN = orFunction(['text', (value) => typeof value === 'string'])

/** The message never quotes the value, which may be a secret. */
export function checkValue(name: string, value: unknown, [expected, holds]: Rule): void {
  if (value == null || !holds(value as never)) throw invalidArgument(`${name} must be ${expected}.`)
}

/** A field that is `undefined` or `null` counts as left out. */
export function checkFields(name: string, fields: unknown, rules: Record<string, Rule>): true {
  checkValue(name, fields, OBJECT)
  const known = Object.keys(rules)
  for (const key of Object.keys(Object(fields))) {
    const value: unknown = Object(fields)[key]
    const rule = known.includes(key) && rules[key]
    if (!rule) throw invalidArgument(`${name} has no ${JSON.stringify(key)}. Use: ${known.join(', ')}.`)
    if (value != null) checkValue(key, value, rule)
  }
  return true
}

const fieldsOf = (name: string, rules: Record<string, Rule>): Rule => [
  'an object',
  (value) => checkFields(name, value, rules),
]

const isSafeOrigin = (value: unknown): boolean =>
  isText(value) &&
  /^(https:\/\/([\w.-]+|\[[\da-f:]+\])|http:\/\/(localhost|127(\.\d+){3}|\[::1\]))(:\d+)?(\/[\w./~-]*)?$/i.test(
    value.trim(),
  )
const isAbsoluteUrl = (value: unknown): boolean => isText(value) && /^[a-z][\w+.-]*:/i.test(value)
const isPacing = (value: false | Pacing): boolean => value === false || (value.burst >= 1 && value.intervalMs > 0)
const isInspector = (value: unknown): boolean => isFunction(value) || isObject(value)
const isFlow = (value: unknown): boolean => value === 'redirect' || value === 'second-screen'
const areStores = (value: unknown): boolean =>
  Array.isArray(value) && value.every((source) => isFunction(source?.getItem ?? source?.readSignIns))

export const BASE_URL: Rule = ['an https origin such as ENVIRONMENTS.production, or http on loopback', isSafeOrigin]

export const CONNECTION_RULES: Record<keyof ConnectionOptions, Rule> = {
  baseUrl: BASE_URL,
  softwareStatement: TEXT,
  getAccessToken: FUNCTION,
  domainName: TEXT,
  redirectUrl: orFunction(['an absolute URL', isAbsoluteUrl]),
  deviceId: orFunction(TEXT),
  deviceInfo: OBJECT,
  visitorId: TOKEN,
  pacing: ['false, or { burst, intervalMs } with positive numbers', isPacing],
  storage: STORAGE,
  http: FUNCTION,
  clock: having('now', 'setTimeout', 'clearTimeout'),
  inspect: ['a function or an observer', isInspector],
}

export const CLIENT_RULES: Record<keyof AccessEnablerOptions, Rule> = {
  ...CONNECTION_RULES,
  flow: ["'redirect' or 'second-screen'", isFlow],
  handleSVC: FLAG,
  sso: fieldsOf('sso', {
    platformToken: TOKEN,
    serviceToken: TOKEN,
    partner: ['appleSso(bridge)', having('createService')[1]],
  }),
  tempPassIdentity: orFunction(OBJECT),
  legacyStorages: ['a list of storages or of readers from tve-enabler/tokens', areStores],
  pollIntervalMs: atLeast(3000),
  preauthorizationBatchSize: atLeast(1),
  delegate: OBJECT,
}
