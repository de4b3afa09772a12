import { LOGIN_CLOSED, LOGIN_FINISHED, LOGIN_OVER, NO_ACCESS, endCode, findsLogin, hasNoStoredPlay } from './facts.ts'
import { needsNoLogin, offline, online, onPass, resumePlay, type JourneyFacts as Facts } from './facts.ts'
import { onlyIf, withChange, type Place, type Question, type Rule, type Rules } from './rules.ts'
import type { Shape } from './shape.ts'

/** The model follows one open login, so a step that would need more ends its code. It never strands a stored play. */
const endingCode = (rule: Rule): Rule => onlyIf(hasNoStoredPlay, withChange(endCode, rule))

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
    waiveLogin: endingCode({ if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthNAll' } }),
    permitAll: { if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthZAll' } },
    denyAll: { if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthZNone' } },
    endDegradation: { if: (facts) => facts.degradation !== 'none', set: { degradation: 'none' } },
  }
  const duringLogin: Rules = {
    ...network,
    foreground: {},
    signInAgain: {},
    cancel: { to: 'loginAbandoned', set: LOGIN_CLOSED },
  }
  const atRest: Rules = {
    ...network,
    ...degradation,
    restart: { to: 'restarting' },
    foreground: { to: 'catchingUp' },
    logInLate: { if: (facts) => facts.openLogin === 'unfinished', set: LOGIN_FINISHED },
  }
  const aDayPasses = (facts: Facts): Partial<Facts> => ({
    ...NO_ACCESS,
    serviceHoldsLogin: false,
    openLogin: 'none',
    pass: facts.pass === 'unused' ? 'unused' : 'over',
  })
  const appleIsFree: Question = (facts) => facts.apple === 'signedOut' && !facts.serviceHoldsLogin && !facts.remembered

  return {
    closed: { ...(startsOffline && network), launch: { to: 'starting' } },

    unavailable: { ...network, retry: { to: 'starting' }, restart: { to: 'starting' } },

    signedOut: {
      ...atRest,
      signIn: { to: 'startingLogin' },
      play: { to: 'startingLogin', set: { wanted: 'included' } },
      playExcluded: { to: 'startingLogin', set: { wanted: 'excluded' } },
      signInOnPhone: {
        if: (facts) => facts.online && !facts.remembered && !hasApple && facts.openLogin === 'none',
        to: 'code',
        set: { phone: 'mustChoose', owesLogout: false, openLogin: 'unfinished' },
      },
      appleSignIn: onlyIf(hasNoStoredPlay, { if: appleIsFree, set: { apple: 'signedIn' } }),
      appleSignInUnsupported: endingCode({ if: appleIsFree, set: { apple: 'unsupported' } }),
      appleRefuse: { if: appleIsFree, set: { apple: 'refused' } },
      appleSignOut: endingCode({
        if: (facts) => facts.apple !== 'signedOut' && !facts.serviceHoldsLogin && !facts.remembered,
        set: { apple: 'signedOut' },
      }),
    },

    picker: {
      ...duringLogin,
      restart: { to: 'restarting', set: LOGIN_OVER },
      foreground: [{ if: findsLogin, to: 'admitted' }, {}],
      pickProvider: { to: 'openingLogin' },
      pickPass: {
        if: (facts) => !onPass(facts) && !facts.serviceHoldsLogin && hasNoStoredPlay(facts),
        to: 'claimingPass',
      },
    },

    providerLogin: {
      ...(leavesPage ? network : { ...duringLogin, restart: { to: 'resting', set: LOGIN_OVER } }),
      logIn: [
        withChange(leavesPage ? resumePlay : {}, { if: online, to: 'admitted', set: { serviceHoldsLogin: true } }),
        { to: 'loginAbandoned', set: { ...LOGIN_FINISHED, outcome: 'unreachable' } },
      ],
      failLogin: { if: online, to: 'loginAbandoned', set: { outcome: 'loginFailed' } },
    },

    code: {
      ...duringLogin,
      goOnline: [
        { if: (facts) => offline(facts) && facts.phone === 'done', to: 'admitted', set: { online: true } },
        { if: offline, set: { online: true } },
      ],
      restart: { if: (facts) => !onPass(facts), set: resumePlay },
      codeExpires: withChange(endCode, {
        if: (facts) => facts.online || facts.openLogin === 'finished' || hasNoStoredPlay(facts),
        to: 'loginAbandoned',
        set: { outcome: 'codeExpired' },
      }),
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
        set: (facts) => ({ ...(!needsNoLogin(facts) && LOGIN_FINISHED), phone: 'done' }),
      },
    },

    signedIn: {
      ...atRest,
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
      upgrade: { if: onPass, to: 'startingLogin' },
      signInExpires: { if: (facts) => !onPass(facts), to: 'signedOut', set: aDayPasses },
      passExpires: { if: (facts) => onPass(facts) && facts.pass !== 'unused', to: 'signedOut', set: aDayPasses },
      providerEndsSignIn: {
        if: (facts) => facts.serviceHoldsLogin && !facts.upgraded && hasNoStoredPlay(facts),
        set: { serviceHoldsLogin: false, openLogin: 'none' },
      },
      signOut: { to: 'signingOut' },
    },

    providerLogout: {
      finishLogout: { to: 'signedOut' },
      ...(!leavesPage && { logoutTimesOut: { to: 'signedOut' }, restart: { to: 'signedOut' } }),
    },
  }
}
