import * as v from 'valibot'
import type { DeviceInfo } from '../../../adapters/pass/settings.ts'
import { MAX_PREAUTHORIZED_RESOURCES, MAX_RESOURCE_BYTES } from '../../../machines/domain/limits.ts'
import { exceedsBytes } from '../../../machines/domain/utf8.ts'

const MAX_FIELDS_BYTES = 1024
/** 1 KiB, and the longest resource in base64. */
const MAX_STATE_LENGTH = 88 * 1024
const MAX_URL_BYTES = 8 * 1024

const text = (maxBytes: number, limit: string) =>
  v.custom<string>(
    (value) => typeof value === 'string' && /\S/.test(value) && !exceedsBytes(value, maxBytes),
    `text that is not empty, of at most ${limit}`,
  )

const fields = <Fields>(kinds: string[], expected: string) =>
  v.custom<Fields>(
    (value) =>
      typeof value === 'object' &&
      !Array.isArray(value) &&
      Object.values(value ?? {}).every((field) => kinds.includes(typeof field)) &&
      !exceedsBytes(JSON.stringify(value), MAX_FIELDS_BYTES),
    `an object of ${expected}, of at most 1 KiB`,
  )

const flag = v.optional(v.boolean('true or false'))
const name = text(256, '256 bytes')
const url = text(MAX_URL_BYTES, '8 KiB')
const resource = text(MAX_RESOURCE_BYTES, '64 KiB')
const headerValue = v.optional(
  v.custom<string>(
    (value) => typeof value === 'string' && /^[ -~]{0,8192}$/.test(value.trim()),
    'one line of ASCII text, of at most 8 KiB',
  ),
)

/** What the gateway remembers of a device, until a request says otherwise. */
const description = {
  flow: v.optional(v.picklist(['redirect', 'second-screen'], '"redirect" or "second-screen"')),
  deviceInfo: v.optional(fields<DeviceInfo>(['string', 'number', 'boolean'], 'texts, numbers and booleans')),
}

const common = {
  ...description,
  redirectUrl: v.optional(url),
  now: v.optional(v.custom<number>(Number.isFinite, 'epoch milliseconds')),
  state: v.optional(
    v.custom<string>(
      (value) => typeof value === 'string' && value.length <= MAX_STATE_LENGTH,
      'an answer\'s state, or ""',
    ),
  ),
  notices: flag,
  withStates: flag,
  idempotencyKey: v.optional(text(64, '64 bytes')),
  showing: v.optional(url),
  callbacks: flag,
  platformToken: headerValue,
  serviceToken: headerValue,
  visitorId: headerValue,
  tempPassIdentity: v.optional(fields<Record<string, string>>(['string'], 'texts')),
}

const body = <Entries extends v.ObjectEntries>(entries: Entries) => v.strictObject({ ...common, ...entries })

export const NEW_DEVICE = v.strictObject(description)

/** The body of each route of a device. */
export const BODIES = {
  status: body({ launch: flag, foreground: flag }),
  providers: body({}),
  provider: body({}),
  profile: body({ refresh: flag }),
  login: body({ providerId: v.optional(name), force: flag, skipPicker: flag, resource: v.optional(resource) }),
  return: body({
    url,
    showsLogout: flag,
    attempt: v.optional(v.custom<number>((value) => Number.isInteger(value) && Number(value) > 0, '1, 2, 3 and so on')),
  }),
  cancel: body({ resource: v.optional(resource) }),
  play: body({ resource, signIn: flag, providerId: v.optional(name), withoutToken: flag, withSnapshot: flag }),
  resume: body({ withoutToken: flag }),
  guide: body({
    resources: v.pipe(
      v.array(resource, 'a list'),
      v.maxLength(MAX_PREAUTHORIZED_RESOURCES, 'a list of at most 1,000 resources'),
    ),
  }),
  metadata: body({ key: name, resource: v.optional(resource) }),
  logout: body({}),
}

export type RouteName = keyof typeof BODIES
export type BodyOf<Name extends RouteName> = v.InferOutput<(typeof BODIES)[Name]>
export type CommonFields = BodyOf<'logout'>
export type Description = v.InferOutput<typeof NEW_DEVICE>
