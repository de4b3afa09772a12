import * as v from 'valibot'
import { ACTIVATION, BODIES, NEW_DEVICE, type RouteName } from '../http/schemas.ts'
import { answerWith, SHAPES } from './answers.ts'
import { about } from './notes.ts'

/** One route, as the OpenAPI file tells of it. */
export interface Operation {
  id: string
  method: 'get' | 'post' | 'delete'
  path: string
  summary: string
  description?: string
  needsSecret?: boolean
  body?: v.GenericSchema
  /** What each status of success means, and its body. */
  answers: Record<number, [meaning: string, schema?: v.GenericSchema]>
}

interface DeviceRoute extends Pick<Operation, 'summary' | 'description'> {
  result: v.GenericSchema
  /** It may answer 202. */
  waits?: boolean
}

const DEVICE_ROUTES: Record<RouteName, DeviceRoute> = {
  status: {
    summary: 'Tell what to show',
    description: "Does what is due, such as a poll for a code's login.",
    result: v.null(),
  },
  providers: { summary: "List the requestor's providers", result: v.array(SHAPES.Provider) },
  provider: {
    summary: 'Name the provider of the sign-in, of the login under way, or of the last login',
    result: v.nullable(SHAPES.Provider),
  },
  profile: { summary: 'Give the sign-in', result: v.nullable(SHAPES.Profile) },
  login: {
    summary: 'Sign the viewer in, if need be',
    description: 'A 202 has the picker, the page to open or the code to show. Answer a picker with another `login`.',
    result: SHAPES.Profile,
    waits: true,
  },
  return: {
    summary: "Finish a login with the URL on which the provider's page ended",
    description:
      'The result says whether the URL belongs to a login; the snapshot says how that ended. A 202 means that Adobe has no profile yet.',
    result: v.boolean(),
    waits: true,
  },
  apple: {
    summary: "Go on with a login, with what Apple's framework has said",
    description:
      'Only `next` leads here. Where the framework failed, leave its field out, and the ordinary login goes on.',
    result: v.null(),
  },
  cancel: { summary: 'Cancel the login, and forget the chosen provider', result: v.null() },
  play: { summary: 'Get a media token for one play', result: v.nullable(SHAPES.Authorization), waits: true },
  resume: {
    summary: 'Play what sent the viewer to log in, once',
    result: v.nullable(SHAPES.Authorization),
    waits: true,
  },
  guide: {
    summary: 'Tell which resources a guide should show as unlocked',
    description: 'Adobe takes five resources a request and one request a second, so send about fifty at a time.',
    result: v.array(SHAPES.Preauthorization),
  },
  metadata: {
    summary: 'Give an attribute of the profile, TTL_AUTHN, TTL_AUTHZ, DEVICEID or SUPPORT_ID',
    result: v.nullable(SHAPES.Metadata),
  },
  logout: {
    summary: 'Sign every requestor on the device out',
    description:
      'A 200 or a 202 means that the logout is stored. If the snapshot has a url, open it until it arrives at `redirectUrl`.',
    result: v.null(),
    waits: true,
  },
}

const PENDING: Operation['answers'] = {
  202: ['The viewer has something to do, or Adobe has. Show the snapshot.', SHAPES.Pending],
}

const ofDevice = ([name, { result, waits, ...words }]: [string, DeviceRoute]): Operation => ({
  id: name,
  method: 'post',
  path: `/v1/requestors/{requestorId}/${name}`,
  ...words,
  needsSecret: true,
  body: BODIES[name as RouteName],
  answers: {
    200: ['Done.', answerWith(result)],
    ...(waits ? PENDING : {}),
  },
})

const probe = (id: string, summary: string): Operation => ({
  id,
  method: 'get',
  path: `/${id}`,
  summary,
  answers: { 200: ['Yes.', SHAPES.Health] },
})

export const OPERATIONS: Operation[] = [
  {
    id: 'devices',
    method: 'post',
    path: '/v1/devices',
    summary: 'Make a new device',
    description: 'Call it once, and keep the secret. Call it again only after `unknown_device`.',
    body: NEW_DEVICE,
    answers: { 201: ['Made.', v.object({ secret: about(v.string(), 'The gateway keeps only its hash.') })] },
  },
  {
    id: 'device',
    method: 'get',
    path: '/v1/devices/current',
    summary: "Give the id by which the operator's support desk can find this device",
    description: 'Ask each time that it is shown: the device can be found only after that.',
    needsSecret: true,
    answers: { 200: ['Show it to the viewer.', v.object({ supportId: about(v.string(), 'Such as K7MQ-2XD4-9FAB.') })] },
  },
  {
    id: 'erase',
    method: 'delete',
    path: '/v1/devices/current',
    summary: 'Sign this device out, and forget it',
    description:
      'After `logout_owed` it is signed out, and asking again will erase it. After `unknown_device` it is gone.',
    needsSecret: true,
    answers: { 204: ['Erased. Its secret opens nothing now.'] },
  },
  ...Object.entries(DEVICE_ROUTES).map(ofDevice),
  {
    id: 'activate',
    method: 'post',
    path: '/v1/requestors/{requestorId}/activate',
    summary: 'Take the code that a TV shows, on the page where the viewer types it',
    description: 'An address that has sent too many wrong codes gets a 429.',
    body: ACTIVATION,
    answers: { 200: ['What the page should show.', v.object({ snapshot: SHAPES.ActivationSnapshot })] },
  },
  probe('live', 'Tell whether this instance runs'),
  probe('ready', 'Tell whether this instance should get requests: its store takes writes, and it is not draining'),
  probe('health', 'Tell whether this instance can write to its store'),
  {
    id: 'openapi',
    method: 'get',
    path: '/v1/openapi.json',
    summary: 'Give this file',
    answers: { 200: ['This file.', v.record(v.string(), v.unknown())] },
  },
]
