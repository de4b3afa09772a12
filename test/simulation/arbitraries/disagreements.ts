import fc from 'fast-check'
import { DAY, MINUTE, SECOND } from '../history.ts'
import { app, appStep, merged, mostly, pick, step, weighted } from './choices.ts'
import { overtake } from './episodes.ts'
import { BAD_ANSWERS, call, lateness, loginOptions, provider, resource } from './steps.ts'

const A_WHILE = ['wait', 20 * SECOND]
const play = appStep('getAuthorization', resource)
const forced = mostly({ force: true }, { force: true, skipPicker: true }, {})

/** How an app that has been away comes back. */
const comeback = (at) =>
  pick(
    [],
    [['handleExternalURL', at]],
    [['race', ['handleExternalURL', at], 0, ['handleExternalURL', at]]],
    [['setRequestor', at]],
    [['setRequestor', at]],
    [['race', ['setRequestor', at], 0, ['handleExternalURL', at]]],
    [['restart', at]],
    [['race', ['restart', at], 0, ['handleExternalURL', at]]],
    [['crash', at]],
    [['getAuthorization', at, 'news']],
  ).map((steps) => [...steps, A_WHILE])

/** What comes between the provider's page and the password. */
const interruption = (at) =>
  fc.oneof(
    pick([], [], [['handleExternalURL', at], A_WHILE], [['setRequestor', at]], [['restart', at]]),
    fc.constant([['restart', at + 1], ['handleExternalURL', at + 1], A_WHILE]),
    fc.tuple(step('beginLogin', fc.constant(at + 1), provider, forced)),
  )

/** What comes between the password and the app. */
const absence = (at) =>
  fc.oneof(
    pick([], [['sleep', 3 * MINUTE]], [['sleep', 2 * DAY]], [['wait', 3 * MINUTE]]),
    pick([['sleep', 3 * MINUTE]], [['handleExternalURL', at]]).map((steps) => [
      ['offline'],
      ...steps,
      A_WHILE,
      ['recover'],
    ]),
    fc.tuple(appStep('beginLogin', provider, forced)),
    fc.tuple(call),
  )

const troubledLogin = app.chain((at) =>
  fc
    .tuple(mostly([['recover']], []), provider, forced, interruption(at), absence(at), app.chain(comeback))
    .map(([calm, id, options, before, after, back]) => [
      ...calm,
      ['beginLogin', at, id, options],
      ...before,
      ['finishElsewhere', at, id],
      ...after,
      ...back,
    ]),
)

const oddLogoutAnswer = fc.oneof(
  pick(...BAD_ANSWERS, { error: 'invalid_parameter_redirect_url' }, { error: 'invalid_integration' }),
  merged(pick(...BAD_ANSWERS.filter(({ status }) => status)), fc.constant({ acts: true })),
)
const troubledLogout = fc
  .tuple(app, provider, oddLogoutAnswer, pick([], [['service', 'dropProfiles']]), appStep('signIn', provider))
  .map(([at, id, answer, drop, next]) => [
    ['signIn', at, id],
    ['breakLogout', answer],
    ['logout', at],
    A_WHILE,
    ...drop,
    next,
  ])

const late = (endpoints, made) => fc.tuple(step('lateRequest', lateness, pick(...endpoints)), made)
const overtakenRequest = fc
  .tuple(
    fc.oneof(
      late(['logout'], appStep('logout')),
      late(['sessions'], appStep('getAuthorization', resource)),
      late(
        ['sessions'],
        step('race', appStep('getAuthentication', forced), fc.nat(9), appStep('setSelectedProvider', provider)),
      ),
      late(['profileForCode', 'profiles'], appStep('setRequestor')),
      late(['authorize'], play),
    ),
    step('wait', pick(100, 16 * SECOND)),
    overtake,
  )
  .map(([held, ...rest]) => [...held, ...rest, A_WHILE])

/** Episodes that leave the service knowing something that the storage does not. */
export const disagreement = weighted(
  [10, troubledLogin],
  [2, troubledLogout],
  [3, overtakenRequest],
  [2, fc.tuple(step('closeProvider', mostly('cablevue', 'skyband', 'temppass')), fc.oneof(play, call))],
  [2, fc.tuple(step('freezeTab', fc.boolean()), fc.oneof(appStep('signIn', provider, loginOptions), call))],
  [1, fc.tuple(step('thawTab'))],
  [1, fc.tuple(step('setClock', fc.constant(0)), fc.oneof(appStep('restart'), call))],
  [
    1,
    app.map((at) => [
      ['signIn', at, 'temppass'],
      ['wait', 8 * MINUTE],
      ['getAuthorization', at, 'news'],
      ['wait', 3 * MINUTE],
    ]),
  ],
)
