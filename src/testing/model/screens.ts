import { LOGIN_OVER, NO_ACCESS, needsNoLogin, offline, online, onPass, type JourneyFacts as Facts } from './facts.ts'
import type { Place, Question, Rules } from './rules.ts'
import type { Shape } from './shape.ts'

/** What can happen on each screen. A target that is no screen is one of the decisions in `decisions.ts`. */
export function screensOf({ leavesPage, parts, steps, startsOffline }: Shape): Record<Place, Rules> {
  const hasApple = parts.includes('appleSso')
  const hasActivation = steps.includes('typeCode')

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

  return {
    closed: { ...(startsOffline && network), launch: { to: 'starting' } },

    unavailable: { ...network, retry: { to: 'starting' }, restart: { to: 'starting' } },

    signedOut: {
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
    },

    picker: {
      ...duringLogin,
      restart: { to: 'resting', set: LOGIN_OVER },
      pickProvider: { to: 'openingLogin' },
      pickPass: { if: (facts) => !onPass(facts) && !facts.serviceHoldsLogin, to: 'claimingPass' },
    },

    providerLogin: {
      ...(leavesPage ? network : { ...duringLogin, restart: { to: 'resting', set: LOGIN_OVER } }),
      logIn: [
        { if: online, to: 'admitted', set: { serviceHoldsLogin: true } },
        { to: 'loginAbandoned', set: { serviceHoldsLogin: true, outcome: 'unreachable' } },
      ],
      failLogin: { if: online, to: 'loginAbandoned', set: { outcome: 'loginFailed' } },
    },

    code: {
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
    },

    signedIn: {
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
    },

    providerLogout: {
      finishLogout: { to: 'signedOut' },
      ...(!leavesPage && { logoutTimesOut: { to: 'signedOut' }, restart: { to: 'signedOut' } }),
    },
  }
}
