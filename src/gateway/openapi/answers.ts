// The shapes of the gateway's answers. Nothing parses with them: the tests hold each answer to the file that they make.
import * as v from 'valibot'
import type { ErrorInfo } from '../../../machines/domain/errors.ts'
import type { Authorization, Metadata, Preauthorization } from '../../../machines/domain/types.ts'
import type { Profile, Provider, Snapshot } from '../../../machines/domain/types.ts'
import type { Answer, Next } from '../protocol/answer.ts'
import { about, optional } from './notes.ts'

/** The compiler asks for a schema for each field of the type, so a new field cannot be left out of the file. */
const objectOf = <Type>(entries: Record<keyof Type, v.GenericSchema>) => v.object(entries)

const text = v.string()
const whole = v.pipe(v.number(), v.integer())
const time = about(v.number(), "Epoch milliseconds, by the clock of the answer's `now`.")
const mapOf = (value: v.GenericSchema) => v.record(text, value)

const ERROR = objectOf<ErrorInfo>({
  code: about(text, "The client's codes and Adobe's, and the gateway's own, such as unknown_device and not_allowed."),
  message: about(text, 'For developers.'),
  action: about(
    text,
    'What may mend it: retry, authentication, authorization, configuration, application-registration or none.',
  ),
  status: optional(whole, 'The status that Adobe gave the error.'),
  details: optional(text, "The provider's own text, fit to show the viewer."),
  helpUrl: v.optional(text),
  trace: optional(text, "The id that Adobe's support asks for."),
})
const error = v.optional(ERROR)

const PROVIDER = objectOf<Provider>({
  id: text,
  displayName: text,
  logoUrl: about(text, 'An http(s) URL, or empty.'),
  isTempPass: v.boolean(),
})

const PROFILE = objectOf<Profile>({
  providerId: text,
  expiresAt: time,
  type: about(text, 'Such as regular, temporary or degraded.'),
  attributes: about(mapOf(v.unknown()), 'As Adobe sent them.'),
  remainingResources: optional(whole, 'The titles that a promotional TempPass still allows.'),
})

const AUTHORIZATION = objectOf<Authorization>({
  resource: text,
  mediaToken: about(text, 'Good for one play.'),
  expiresAt: time,
  source: about(text, 'mvpd, temppass or degradation.'),
})

const PREAUTHORIZATION = objectOf<Preauthorization>({ resource: text, authorized: v.boolean(), error })
const METADATA = objectOf<Metadata>({ value: v.unknown(), encrypted: v.boolean() })

const screen = <Status extends Snapshot['status']>(
  status: Status,
  entries: Record<Exclude<keyof (Snapshot & { status: Status }), 'status'>, v.GenericSchema>,
) => v.object({ status: v.picklist([status]), ...entries })

const SCREENS = {
  SignedOut: screen('signedOut', {
    error: optional(ERROR, 'Why the last login failed.'),
    reason: optional(text, 'Why the sign-in ended: expired, endedByService or providerRemoved. Absent after a logout.'),
  }),
  ChoosingProvider: screen('choosingProvider', { providers: v.array(PROVIDER) }),
  Navigating: screen('navigating', { url: text, provider: PROVIDER }),
  AwaitingSecondScreen: screen('awaitingSecondScreen', { code: text, url: v.optional(text), expiresAt: time, error }),
  SigningIn: screen('signingIn', {}),
  SignedIn: screen('signedIn', { profile: PROFILE, provider: PROVIDER, error }),
  SigningOut: screen('signingOut', { url: optional(text, "The provider's logout page.") }),
  Failed: screen('failed', { error: ERROR }),
}
const SNAPSHOT = about(v.variant('status', Object.values(SCREENS)), 'What the device should show.')

const NEXT = objectOf<Next>({
  route: about(text, 'The last part of the path, such as `status` or `play`.'),
  body: about(mapOf(v.unknown()), 'To be sent as it is, with `state` added.'),
  afterMs: whole,
  ask: optional(
    v.object({
      providerIds: v.optional(v.array(text)),
      request: v.optional(text),
      attributeNames: v.optional(v.array(text)),
    }),
    "On the route `apple`: what to ask Apple's framework first. Add `appleStatus`, and for the step `saml` also `samlResponse`.",
  ),
})

const NOTICE = v.object({
  type: about(text, 'Such as picker.needed, navigation.needed, code.issued, signIn.known or wait.ended.'),
  url: v.optional(text),
  purpose: v.optional(text),
  login: v.optional(v.object({ code: text, url: v.optional(text), expiresAt: time })),
  profile: v.optional(PROFILE),
  wait: v.optional(text),
  id: v.optional(text),
  message: v.optional(text),
  error,
})

/** What any answer to a device may have, beside its `result` or `error`. */
const { entries: fields } = objectOf<Omit<Answer, 'result' | 'error'>>({
  now: about(v.number(), 'The time, in epoch milliseconds.'),
  state: optional(text, 'Keep it in memory for the next request, draw `snapshot`, and drop any earlier `next`.'),
  snapshot: v.optional(SNAPSHOT),
  next: optional(NEXT, 'What the app sends by itself, and when.'),
  redirectUrl: optional(text, "With a provider's page: the URL on which that page ends."),
  signedInBehind: optional(SNAPSHOT, 'With a launch that shows a code again: the sign-in that stays after a cancel.'),
  resource: optional(text, 'With a resumed play: its resource, also when there is no permit to name it.'),
  keepForMs: optional(v.array(whole), 'With a guide: for how long each entry may be shown again without asking.'),
  notices: optional(v.array(NOTICE), 'What happened, for a request with `notices`.'),
  states: optional(mapOf(v.unknown()), 'The state of each statechart, for a request with `withStates`.'),
  callbacks: optional(v.array(v.array(v.unknown())), 'For a request with `callbacks`: each name, then its arguments.'),
  askAgainInMs: optional(
    whole,
    'Without `state`: when to call `status`. While `signingIn`, when to call `return` again; while `signingOut`, when to close the page.',
  ),
})

export const answerWith = (result: v.GenericSchema): v.GenericSchema => v.object({ result, ...fields })

const ACTIVATION_SNAPSHOT = v.object({
  status: about(
    v.picklist(['choosingProvider', 'navigating', 'activated']),
    '`activated` means that the provider needs no login.',
  ),
  providers: optional(v.array(PROVIDER), 'With `choosingProvider`. Send the code again, with a `providerId`.'),
  url: optional(text, "With `navigating`: the provider's login page."),
})

/** By their names in the file. */
export const SHAPES = {
  Error: ERROR,
  Provider: PROVIDER,
  Profile: PROFILE,
  Authorization: AUTHORIZATION,
  Preauthorization: PREAUTHORIZATION,
  Metadata: METADATA,
  Snapshot: SNAPSHOT,
  ...SCREENS,
  ActivationSnapshot: ACTIVATION_SNAPSHOT,
  Next: NEXT,
  Notice: NOTICE,
  Pending: v.object(fields),
  Failure: v.object({ error: ERROR, ...fields, now: v.optional(fields.now) }),
  Health: v.object({ status: v.picklist(['ok']) }),
}
