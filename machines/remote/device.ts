/**
 * The remote client's one chart. The gateway's machines decide what is shown and what is asked next; this is what only
 * the device can do: start, put calls in order, sit out an outage, and hold a logout until the gateway has heard.
 *
 * It is plain data, so that it runs without XState's runtime. `steps.ts` has what it names.
 */
export const DEVICE_CHART = {
  id: 'device',
  initial: 'idle',
  on: {
    'call.setRequestor': [
      { guard: 'isOtherRequestor', target: '.recalling', actions: ['leaveRequestor', 'openRequestor'] },
      { actions: 'queueForeground' },
    ],
    'call.*': { actions: 'queueCall' },
    'play.abandoned': { actions: 'dropPlay' },
    'aside.answered': { actions: 'takeLateReply' },
    'tab.changed': { guard: 'hasOtherSignIn', actions: 'queueRefresh' },
  },
  states: {
    idle: {
      on: {
        'call.setRequestor': { target: 'recalling', actions: 'openRequestor' },
        'call.*': { actions: 'refuse' },
      },
    },
    recalling: { invoke: { src: 'recall', onDone: { target: 'starting', actions: 'keepRecalled' } } },
    starting: {
      invoke: {
        src: 'launch',
        onDone: [
          { guard: 'hasLaunched', target: 'dispatching', actions: 'takeLaunch' },
          { guard: 'canGoOnAlone', target: 'dispatching', actions: 'launchFromMemory' },
          { guard: 'isToldToWait', target: 'awaitingTurn', actions: 'noteOutage' },
          { target: 'idle', actions: 'failEveryCall' },
        ],
      },
      after: { patience: { guard: 'canGoOnAlone', target: 'dispatching', actions: 'launchFromMemory' } },
      on: { 'tab.loggedOut': 'recalling' },
    },
    // Many devices at one address start at once.
    awaitingTurn: { after: { retryDelay: 'starting' } },
    dispatching: {
      always: [
        { guard: 'hasExpiredOffline', actions: 'expire' },
        { guard: 'isLogoutNext', target: 'signingOut' },
        { guard: 'isCancelNext', actions: 'cancel' },
        { guard: 'isChoiceNext', actions: 'takeChoice' },
        { guard: 'isAsideNext', actions: 'sendAside' },
        { guard: 'hasJob', target: 'asking', actions: 'takeJob' },
        { guard: 'isOffline', target: 'offline' },
        { target: 'ready' },
      ],
    },
    ready: {
      always: { guard: 'hasJob', target: 'dispatching' },
      after: { nextDelay: { target: 'dispatching', actions: 'queueNext' } },
      on: {
        'aside.answered': { guard: 'isForThisScreen', target: 'dispatching', actions: 'takeAsideReply' },
        'tab.loggedOut': { target: 'dispatching', actions: 'followLogout' },
      },
    },
    offline: {
      always: { guard: 'hasJob', target: 'dispatching' },
      after: { retryDelay: { target: 'dispatching', actions: 'queueReconnect' } },
      on: {
        'aside.answered': { guard: 'isForThisScreen', target: 'dispatching', actions: 'takeAsideReply' },
        'tab.loggedOut': { target: 'dispatching', actions: 'followLogout' },
      },
    },
    // Requests that may change the screen go one at a time. Asking again is safe, so any may be left.
    asking: {
      entry: 'showProgress',
      always: [
        { guard: 'hasLogout', target: 'signingOut' },
        { guard: 'isLoginCancelled', target: 'dispatching', actions: 'cancel' },
        { guard: 'isChoiceForThisStep', target: 'asking', reenter: true, actions: 'keepChoice' },
        { guard: 'canAsidePass', actions: 'sendAside' },
      ],
      invoke: {
        src: 'ask',
        onDone: [
          { guard: 'isUnanswered', target: 'dispatching', actions: ['noteOutage', 'doWithoutAnswer'] },
          { target: 'dispatching', actions: 'takeReply' },
        ],
      },
      on: {
        'play.abandoned': { guard: 'isThisPlay', target: 'asking', reenter: true, actions: 'keepOnlyLogin' },
        'tab.loggedOut': { target: 'dispatching', actions: 'followLogout' },
      },
    },
    // The logout holds from here on, and is owed until the gateway answers.
    signingOut: {
      entry: 'beginLogout',
      invoke: {
        src: 'ask',
        onDone: [
          { guard: 'hasLogoutPage', target: 'onProviderPage', actions: 'takeReply' },
          { guard: 'isUnanswered', target: 'dispatching', actions: ['noteOutage', 'endLogout'] },
          { target: 'dispatching', actions: 'takeReply' },
        ],
      },
      on: { 'call.handleExternalURL': { actions: 'refuseUrl' }, 'call.query': { actions: 'answerQuery' } },
    },
    onProviderPage: {
      after: { nextDelay: { target: 'dispatching', actions: 'endLogout' } },
      on: {
        'call.handleExternalURL': [
          { guard: 'isRedirectUrl', target: 'dispatching', actions: ['acceptUrl', 'endLogout'] },
          { actions: 'refuseUrl' },
        ],
        'call.query': { actions: 'answerQuery' },
        'call.setRequestor': {
          guard: 'isSameRequestor',
          target: 'dispatching',
          actions: ['endLogout', 'queueForeground'],
        },
      },
    },
  },
} as const
