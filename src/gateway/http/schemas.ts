// Each request's body. A schema checks it, gives its type, and describes it in the OpenAPI file.
import * as v from 'valibot'
import type { DeviceInfo } from '../../../adapters/pass/settings.ts'
import { MAX_PREAUTHORIZED_RESOURCES, MAX_RESOURCE_BYTES } from '../../../machines/domain/limits.ts'
import { exceedsBytes } from '../../../machines/domain/utf8.ts'
import { about, optional } from '../openapi/notes.ts'

const MAX_FIELDS_BYTES = 1024
/** 1 KiB, and the longest resource in base64. */
const MAX_STATE_LENGTH = 88 * 1024
const MAX_URL_BYTES = 8 * 1024

export const HEADER_VALUE = 'one line of ASCII text, of at most 8 KiB'
export const isHeaderValue = (value: string): boolean => /^[ -~]{0,8192}$/.test(value.trim())

const textThat = (holds: (value: string) => boolean, maxLength: number, expected: string) =>
  v.pipe(v.string(expected), v.check(holds, expected), v.metadata({ maxLength }))

const text = (maxBytes: number, limit: string) =>
  textThat(
    (value) => /\S/.test(value) && !exceedsBytes(value, maxBytes),
    maxBytes,
    `text that is not empty, of at most ${limit}`,
  )

/** Valibot's `record` would take a list too. */
const fields = <Fields>(kinds: string[], expected: string) =>
  v.pipe(
    v.custom<Fields>(
      (value) =>
        typeof value === 'object' &&
        !Array.isArray(value) &&
        Object.values(value ?? {}).every((field) => kinds.includes(typeof field)) &&
        !exceedsBytes(JSON.stringify(value), MAX_FIELDS_BYTES),
      `an object of ${expected}, of at most 1 KiB`,
    ),
    // Generated Kotlin cannot write a value that is one of several kinds, though it can write any JSON.
    v.metadata({ type: 'object', additionalProperties: kinds.length > 1 ? {} : { type: kinds[0] } }),
  )

const flag = (note: string) => optional(v.boolean('true or false'), note)
const name = text(256, '256 bytes')
const url = text(MAX_URL_BYTES, '8 KiB')
const resource = text(MAX_RESOURCE_BYTES, '64 KiB')
const headerValue = textThat(isHeaderValue, 8192, HEADER_VALUE)
const ORDINAL = '1, 2, 3 and so on'
const TIME = 'epoch milliseconds'

export const FLOW = v.picklist(['redirect', 'second-screen'], '"redirect" or "second-screen"')

/** What the gateway remembers of a device, until a request says otherwise. */
const description = {
  flow: optional(FLOW, 'Where the viewer logs in. The gateway remembers it; `redirect` at first.'),
  deviceInfo: optional(
    fields<DeviceInfo>(['string', 'number', 'boolean'], 'texts, numbers and booleans'),
    "The fields of Adobe's X-Device-Info: texts, numbers and booleans, at most 1 KiB as JSON. The gateway remembers them.",
  ),
}

const redirectUrl = optional(
  url,
  "Where a login or logout ends: one of the gateway's redirectUrls, the first by default.",
)

const APPLE_STATUS = v.object(
  {
    access: v.picklist(
      ['granted', 'denied', 'restricted', 'notDetermined'],
      'granted, denied, restricted or notDetermined',
    ),
    providerId: v.nullish(name),
    expiresAt: v.nullish(v.pipe(v.number(TIME), v.finite(TIME))),
    unsupportedProviderId: v.nullish(name),
  },
  'an object with access',
)

const common = {
  state: optional(
    textThat((value) => value.length <= MAX_STATE_LENGTH, MAX_STATE_LENGTH, 'an answer\'s state, or ""'),
    'The last `state` that the app received, or "" at its launch.',
  ),
  ...description,
  redirectUrl,
  now: optional(
    v.pipe(v.number(TIME), v.finite(TIME)),
    "The device's time, in epoch milliseconds. If that is over a minute off, the answer's times follow the device's clock.",
  ),
  platformToken: optional(headerValue, 'Sent to Adobe as Adobe-Subject-Token.'),
  serviceToken: optional(headerValue, 'Sent to Adobe as AD-Service-Token.'),
  visitorId: optional(headerValue, 'The Experience Cloud ID.'),
  tempPassIdentity: optional(
    fields<Record<string, string>>(['string'], 'texts'),
    'Who is using a promotional TempPass, at most 1 KiB as JSON.',
  ),
  appleStatus: optional(
    APPLE_STATUS,
    "What Apple's framework says with no prompt. With it, a login tries Apple's single sign-on; a sign-in from there needs it on each request.",
  ),
  idempotencyKey: optional(
    text(64, '64 bytes'),
    'The same for a request that is sent again. By default `state` serves.',
  ),
  notices: flag('For the remote client: the answer lists what happened, and its `next` holds no play.'),
  withStates: flag("Adds the statecharts' states to the answer, for an inspector."),
  callbacks: flag("Adds AccessEnabler's callbacks to the answer."),
  showing: optional(url, 'Without `state`: the `code`, or else the `url`, of the login that the device is showing.'),
}

const body = <Entries extends v.ObjectEntries>(entries: Entries) => v.strictObject({ ...entries, ...common })

export const NO_BODY = v.strictObject({})

export const NEW_DEVICE = v.strictObject({
  ...description,
  deviceId: optional(
    textThat(
      (value) => /^[!-~][ -~]{0,255}$/.test(value.trim()),
      256,
      'one line of ASCII text, of 1 to 256 characters',
    ),
    'An id that outlasts a reinstall, for Adobe. It is refused unless the gateway has acceptDeviceIds.',
  ),
})

export const ACTIVATION = v.strictObject({
  code: about(name, 'As the viewer typed it.'),
  providerId: optional(name, "The viewer's choice, after `choosingProvider`."),
  redirectUrl,
})

/** The body of each route of a device. */
export const BODIES = {
  status: body({
    foreground: flag('The app has come to the foreground. Looks for a login that was finished meanwhile.'),
    launch: flag('Without `state`: the app has started.'),
  }),
  providers: body({}),
  provider: body({}),
  profile: body({ refresh: flag('Ask Adobe, and not only the store.') }),
  login: body({
    providerId: optional(name, "The viewer's choice."),
    force: flag('Log in even when signed in.'),
    skipPicker: flag('Leave the choice of provider to the second screen.'),
    resource: optional(resource, 'Without `state`: that of the `play` which led to the picker, for `resume`.'),
  }),
  apple: body({
    step: about(v.picklist(['status', 'saml'], '"status" or "saml"'), 'As `next` gave it.'),
    samlResponse: optional(
      text(64 * 1024, '64 KiB'),
      "Apple's samlAttributeQueryResponse, as the XML text that it gave.",
    ),
  }),
  return: body({
    url: about(url, "The URL on which the provider's page ended."),
    showsLogout: flag("Without `state`: the page is the provider's logout page."),
    attempt: optional(
      v.pipe(v.number(ORDINAL), v.integer(ORDINAL), v.minValue(1, ORDINAL)),
      'Without `state`: 1 at first, and one more after each 202.',
    ),
  }),
  cancel: body({ resource: optional(resource, 'Abandons only this waiting play, and leaves the login on screen.') }),
  play: body({
    resource: about(resource, 'An id or an MRSS document, of at most 64 KiB.'),
    signIn: flag('Start a login if one is needed, and answer 202.'),
    providerId: optional(name, "The viewer's choice, should `signIn` start a login."),
    withoutToken: flag('Stop once the viewer is signed in, with a null result.'),
    withSnapshot: flag('Without `state`: add the snapshot also to a permit that has not changed it.'),
  }),
  resume: body({ withoutToken: flag('Claim the waiting play, and name it in `resource` with a null result.') }),
  guide: body({
    resources: v.pipe(
      v.array(resource, 'a list'),
      v.maxLength(MAX_PREAUTHORIZED_RESOURCES, 'a list of at most 1,000 resources'),
    ),
  }),
  metadata: body({ key: name, resource: optional(resource, 'For TTL_AUTHZ, which knows the last three plays.') }),
  logout: body({}),
}

export type RouteName = keyof typeof BODIES
export type BodyOf<Name extends RouteName> = v.InferOutput<(typeof BODIES)[Name]>
export type CommonFields = BodyOf<'logout'>
export type Description = Pick<CommonFields, keyof typeof description>
export type ActivationBody = v.InferOutput<typeof ACTIVATION>
