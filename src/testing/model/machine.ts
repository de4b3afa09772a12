import { assign, createMachine, type AnyStateMachine } from 'xstate'
import { NEW_DEVICE, type JourneyFacts as Facts } from './facts.ts'
import type { JourneyPart, Step } from './vocabulary.ts'

/** The kind of app that a model describes. */
export interface Shape {
  flow: 'redirect' | 'second-screen'
  /** The provider's pages replace the app, which starts anew when they end. */
  leavesPage: boolean
  parts: readonly JourneyPart[]
  steps: readonly Step[]
  /** Whether the first launch may be offline. */
  startsOffline: boolean
}

type Question = (facts: Facts) => boolean
type Change = Partial<Facts> | ((facts: Facts) => Partial<Facts>)
/** The first rule of a list whose question holds is the one that applies. With none, the step cannot be taken. */
interface Rule {
  if?: Question
  to?: string
  set?: Change
}
type Rules = Partial<Record<Step, Rule | Rule[]>>

const online: Question = (facts) => facts.online
const offline: Question = (facts) => !facts.online
const onPass: Question = (facts) => facts.access === 'pass'
const needsNoLogin: Question = (facts) => facts.serviceHoldsLogin || facts.degradation === 'AuthNAll'

const NO_ACCESS = { access: 'none', upgraded: false } as const
const LOGIN_OVER = { wanted: 'nothing', phone: 'idle' } as const

function toTransitions(rules: Rule | Rule[], first: Partial<Facts> = {}): object[] {
  return [rules].flat().map(({ if: question, to, set }) => ({
    target: to,
    guard: question && (({ context }: { context: Facts }) => question(context)),
    actions: assign(({ context }) => ({ ...first, ...(typeof set === 'function' ? set(context as Facts) : set) })),
  }))
}

/**
 * The journey as a viewer lives it. It is written from the documented behaviour and shares nothing with the client's
 * own machines, so the two can disagree. It uses `assign` alone, which is all that `@xstate/test` can traverse.
 */
export function createModel({ flow, leavesPage, parts, steps, startsOffline }: Shape): AnyStateMachine {
  const screen = (rules: Rules): object => ({
    on: Object.fromEntries(
      Object.entries(rules)
        .filter(([step]) => steps.includes(step as Step))
        .map(([step, rule]) => [step, toTransitions(rule, { outcome: null })]),
    ),
  })
  /** A decision that the viewer never sees being made. */
  const moment = (...rules: Rule[]): object => ({ always: toTransitions(rules) })

  const onTv = flow === 'second-screen'
  const hasApple = parts.includes('appleSso')
  const hasActivation = steps.includes('typeCode')
  const passHasOneTitle = parts.includes('promotionalPass')

  const network: Rules = {
    // An app that is back online may send its logout at any time up to the next login, so a second outage is undefined.
    goOffline: { if: (facts) => facts.online && !facts.owesLogout, set: { online: false } },
    goOnline: { if: offline, set: { online: true } },
  }
  const degradation: Rules = {
    waiveLogin: { if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthNAll' } },
    permitAll: { if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthZAll' } },
    denyAll: { if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthZNone' } },
    endDegradation: { if: (facts) => facts.degradation !== 'none', set: { degradation: 'none' } },
  }
  const duringLogin: Rules = {
    ...network,
    foreground: {},
    signInAgain: {},
    cancel: { to: 'loginAbandoned' },
  }
  const aDayPasses = (facts: Facts): Partial<Facts> => ({
    ...NO_ACCESS,
    serviceHoldsLogin: false,
    pass: facts.pass === 'unused' ? 'unused' : 'over',
  })
  const appleIsFree: Question = (facts) => facts.apple === 'signedOut' && !facts.serviceHoldsLogin && !facts.remembered

  const states = {
    closed: screen({ ...(startsOffline && network), launch: { to: 'starting' } }),

    unavailable: screen({ ...network, retry: { to: 'starting' }, restart: { to: 'starting' } }),

    signedOut: screen({
      ...network,
      ...degradation,
      restart: {},
      foreground: {},
      signIn: { to: 'startingLogin' },
      play: { to: 'startingLogin', set: { wanted: 'included' } },
      playExcluded: { to: 'startingLogin', set: { wanted: 'excluded' } },
      signInOnPhone: {
        if: (facts) => facts.online && !facts.remembered && !hasApple,
        to: 'code',
        set: { phone: 'mustChoose', owesLogout: false },
      },
      appleSignIn: { if: appleIsFree, set: { apple: 'signedIn' } },
      appleSignInUnsupported: { if: appleIsFree, set: { apple: 'unsupported' } },
      appleRefuse: { if: appleIsFree, set: { apple: 'refused' } },
      appleSignOut: {
        if: (facts) => facts.apple !== 'signedOut' && !facts.serviceHoldsLogin && !facts.remembered,
        set: { apple: 'signedOut' },
      },
    }),

    picker: screen({
      ...duringLogin,
      restart: { to: 'resting', set: LOGIN_OVER },
      pickProvider: { to: 'openingLogin' },
      pickPass: { if: (facts) => !onPass(facts) && !facts.serviceHoldsLogin, to: 'claimingPass' },
    }),

    providerLogin: screen({
      ...(leavesPage ? network : { ...duringLogin, restart: { to: 'resting', set: LOGIN_OVER } }),
      logIn: [
        { if: online, to: 'admitted', set: { serviceHoldsLogin: true } },
        { to: 'loginAbandoned', set: { serviceHoldsLogin: true, outcome: 'unreachable' } },
      ],
      failLogin: { if: online, to: 'loginAbandoned', set: { outcome: 'loginFailed' } },
    }),

    code: screen({
      ...duringLogin,
      goOnline: [
        { if: (facts) => offline(facts) && facts.phone === 'done', to: 'admitted', set: { online: true } },
        { if: offline, set: { online: true } },
      ],
      restart: { if: (facts) => !onPass(facts), set: { wanted: 'nothing' } },
      codeExpires: { to: 'loginAbandoned', set: { outcome: 'codeExpired' } },
      mistypeCode: {
        if: (facts) => facts.online && (facts.phone === 'idle' || facts.phone === 'mustChoose'),
        set: { outcome: 'codeRejected' },
      },
      typeCode: [
        { if: (facts) => facts.online && facts.phone === 'idle', set: { phone: 'login', outcome: 'phoneLogin' } },
        {
          if: (facts) => facts.online && facts.phone === 'mustChoose',
          set: { phone: 'picker', outcome: 'phonePicker' },
        },
      ],
      pickOnPhone: [
        {
          if: (facts) => facts.online && facts.phone === 'picker' && needsNoLogin(facts),
          to: 'admitted',
          set: { outcome: 'phoneDone' },
        },
        { if: (facts) => facts.online && facts.phone === 'picker', set: { phone: 'login', outcome: 'phoneLogin' } },
      ],
      logIn: {
        if: (facts) => (hasActivation ? facts.phone === 'login' : facts.phone !== 'done'),
        to: 'phoneLoggedIn',
        // A phone that picks a provider whose logins are waived is shown none.
        set: (facts) => ({
          serviceHoldsLogin: facts.serviceHoldsLogin || facts.degradation !== 'AuthNAll',
          phone: 'done',
        }),
      },
    }),

    signedIn: screen({
      ...network,
      ...degradation,
      restart: {},
      foreground: {},
      play: { to: 'authorizing', set: { wanted: 'included' } },
      playExcluded: { to: 'authorizing', set: { wanted: 'excluded' } },
      openGuide: {
        if: (facts) =>
          facts.online &&
          facts.degradation === 'none' &&
          (onPass(facts) ? facts.pass !== 'over' : facts.serviceHoldsLogin),
        set: { outcome: 'guide' },
      },
      refreshProfile: [
        { if: offline },
        { if: (facts) => onPass(facts) && facts.pass !== 'over' },
        { if: (facts) => !onPass(facts) && facts.serviceHoldsLogin },
        { if: (facts) => !onPass(facts) && facts.degradation === 'AuthNAll', set: { access: 'degraded' } },
        { to: 'signedOut', set: NO_ACCESS },
      ],
      upgrade: { if: onPass, to: 'picker' },
      signInExpires: { if: (facts) => !onPass(facts), to: 'signedOut', set: aDayPasses },
      passExpires: { if: (facts) => onPass(facts) && facts.pass !== 'unused', to: 'signedOut', set: aDayPasses },
      providerEndsSignIn: {
        if: (facts) => facts.serviceHoldsLogin && !facts.upgraded,
        set: { serviceHoldsLogin: false },
      },
      signOut: { to: 'signingOut' },
    }),

    providerLogout: screen({
      finishLogout: { to: 'signedOut' },
      ...(!leavesPage && { logoutTimesOut: { to: 'signedOut' }, restart: { to: 'signedOut' } }),
    }),

    starting: moment({ if: online, to: 'signedOut' }, { to: 'unavailable' }),

    resting: moment({ if: (facts) => facts.access === 'none', to: 'signedOut' }, { to: 'signedIn' }),

    startingLogin: moment(
      { if: (facts) => facts.owesLogout && offline(facts), to: 'loginAbandoned', set: { outcome: 'unreachable' } },
      { to: 'choosingLogin', set: { owesLogout: false } },
    ),

    choosingLogin: moment(
      { if: (facts) => facts.apple === 'signedIn' && facts.online, to: 'admittedByApple' },
      { if: (facts) => facts.apple === 'signedIn' || facts.apple === 'unsupported', to: 'openingLogin' },
      { if: (facts) => facts.remembered, to: 'openingLogin' },
      { to: 'picker' },
    ),

    openingLogin: moment(
      { if: offline, to: 'loginAbandoned', set: { outcome: 'unreachable' } },
      { if: needsNoLogin, to: 'admitted' },
      { if: () => onTv, to: 'code' },
      { to: 'providerLogin', set: leavesPage ? { wanted: 'nothing' } : {} },
    ),

    claimingPass: moment(
      { if: offline, to: 'loginAbandoned', set: { outcome: 'unreachable' } },
      { if: (facts) => facts.pass === 'over', to: 'loginAbandoned', set: { outcome: 'passEnded' } },
      { to: 'authorizing', set: { access: 'pass', remembered: false } },
    ),

    phoneLoggedIn: moment({ if: online, to: 'admitted' }, { to: 'code' }),

    admitted: moment({
      to: 'authorizing',
      set: (facts) => ({
        access: facts.serviceHoldsLogin ? 'subscription' : 'degraded',
        upgraded: onPass(facts),
        remembered: true,
        phone: 'idle',
      }),
    }),

    admittedByApple: moment(
      { if: (facts) => facts.degradation === 'AuthNAll' && !facts.serviceHoldsLogin, to: 'admitted' },
      { to: 'authorizing', set: { access: 'apple', serviceHoldsLogin: true, remembered: true } },
    ),

    loginAbandoned: moment({ to: 'resting', set: { ...LOGIN_OVER, remembered: false } }),

    authorizing: moment(
      { if: (facts) => facts.wanted === 'nothing', to: 'signedIn' },
      { if: offline, to: 'answered', set: { outcome: 'unreachable' } },
      { if: (facts) => onPass(facts) && facts.pass === 'over', to: 'startingLogin', set: NO_ACCESS },
      { if: onPass, to: 'answered', set: { outcome: 'playing', pass: passHasOneTitle ? 'over' : 'running' } },
      { if: (facts) => facts.degradation === 'AuthZNone', to: 'answered', set: { outcome: 'denied' } },
      { if: (facts) => facts.degradation !== 'none', to: 'answered', set: { outcome: 'playing' } },
      { if: (facts) => !facts.serviceHoldsLogin, to: 'startingLogin', set: NO_ACCESS },
      { if: (facts) => facts.wanted === 'excluded', to: 'answered', set: { outcome: 'denied' } },
      { to: 'answered', set: { outcome: 'playing' } },
    ),

    answered: moment({ to: 'signedIn', set: { wanted: 'nothing' } }),

    signingOut: moment(
      ...(
        [
          { if: offline, to: 'signedOut', set: { owesLogout: true } },
          { if: (facts) => !facts.serviceHoldsLogin, to: 'signedOut' },
          { if: (facts) => facts.access === 'apple', to: 'signedOut', set: { outcome: 'appleHint' } },
          { if: (facts) => onTv || facts.degradation === 'AuthNAll', to: 'signedOut' },
          { to: 'providerLogout' },
        ] satisfies Rule[]
      ).map((rule) => ({ ...rule, set: { ...rule.set, ...NO_ACCESS, serviceHoldsLogin: false, remembered: false } })),
    ),
  }

  return createMachine({ id: 'journey', context: NEW_DEVICE, initial: 'closed', states })
}
