import fc from 'fast-check'
import { DAY, HOUR, MINUTE, SECOND } from '../history.ts'
import { app, appStep, merged, pick, step, weighted } from './choices.ts'
import { anyStep, BAD_ANSWERS, call, loginOptions, provider, resource, serviceChange } from './steps.ts'

const tick = step('tick', fc.integer({ min: 1, max: 6 }))
const play = appStep('getAuthorization', resource)
const faultAt = (...endpoints) =>
  step('fault', merged(pick(...BAD_ANSWERS), fc.record({ endpoint: pick(...endpoints), times: pick(1, 1, 4) })))
/** A call whose request is held up, so that a whole login, logout or launch can overtake it. */
const stalled = (endpoints, made) =>
  fc.tuple(
    step('fault', merged(pick({ hang: true }, { delayMs: 12 * SECOND }), fc.record({ endpoint: pick(...endpoints) }))),
    made,
  )
const stall = fc.oneof(
  stalled(['logout'], appStep('logout')),
  stalled(['authorize', 'token'], play),
  stalled(['profile'], appStep('refreshProfile')),
  stalled(['preauthorize'], appStep('preauthorize', fc.constant(8))),
  stalled(['sessions', 'configuration', 'profileForCode'], appStep('getAuthentication', loginOptions)),
  stalled(['profiles', 'token', 'logout'], appStep('restart')),
)
const anyApp = pick(0, 1, 1, 2)
export const overtake = fc.oneof(
  step('signIn', anyApp, provider, loginOptions),
  step('logout', anyApp),
  step('restart', anyApp),
  call,
)

/** The viewer has logged in, the profile is on its way, and an app logs out or cancels. */
const loginEndedMidway = ([at, id, other, ending]) => [
  ['beginLogin', at, id, { force: true }],
  ['fault', { endpoint: 'profileForCode', delayMs: 4 * SECOND }],
  ['answerScreen', at, id],
  ['wait', 3500],
  [ending, other],
  ['wait', 5 * SECOND],
]

/** The viewer leaves a watch page before, during or after the login that it began. */
const titleLeft = ([at, id, when, after]) =>
  [
    ['openTitle', at],
    ['tick', 2],
    ['answerScreen', at, id],
    ['wait', SECOND],
    ['finishElsewhere', at, id],
    [after, at],
  ]
    .toSpliced(when, 0, ['leaveTitle', at])
    .concat([
      ['resumeAuthorization', at],
      ['wait', 5 * SECOND],
    ])

/** Chance alone seldom lands a step inside another, or a fault on the call that follows it. */
export const episode = weighted(
  [24, fc.tuple(anyStep)],
  [3, fc.tuple(call, tick, call)],
  [
    3,
    fc
      .tuple(app, provider, loginOptions, tick, call)
      .map(([at, id, options, ...rest]) => [['beginLogin', at, id, options], ['answerScreen', at, id], ...rest]),
  ],
  [2, fc.tuple(faultAt('authorize', 'token'), play, step('wait', fc.constant(10 * SECOND)))],
  [1, fc.tuple(step('sleep', pick(11 * MINUTE, 2 * HOUR, 31 * DAY)), fc.oneof(appStep('checkAuthentication'), call))],
  [2, fc.tuple(anyApp, provider, anyApp, pick('logout', 'cancel')).map(loginEndedMidway)],
  [2, fc.tuple(app, provider, fc.integer({ min: 1, max: 6 }), pick('restart', 'handleExternalURL')).map(titleLeft)],
  [1, fc.tuple(faultAt('logout'), appStep('logout'))],
  [
    4,
    fc
      .tuple(stall, tick, overtake, step('wait', pick(SECOND, 20 * SECOND)))
      .map(([stalled, ...rest]) => [...stalled, ...rest]),
  ],
  [1, fc.tuple(appStep('signIn', provider, fc.constant({ force: true })), step('service', serviceChange))],
  [1, fc.tuple(faultAt('profile', 'preauthorize'), appStep('refreshProfile'), appStep('preauthorize', fc.constant(8)))],
  [1, fc.tuple(faultAt('sessions', 'profileForCode', 'partnerSession', 'partnerProfile'), appStep('signIn', provider))],
  [
    1,
    fc.tuple(app, provider).map(([at, id]) => [
      ['beginLogin', at, id, { skipPicker: true }],
      ['phoneTypes', at],
      ['phoneGoesOn', at, id],
      ['phoneGoesOn', at, id],
    ]),
  ],
)
