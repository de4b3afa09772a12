import { LOGIN_CLOSED, LOGIN_FINISHED, LOGIN_OVER, NO_ACCESS, endCode, findsLogin, hasNoStoredPlay } from './facts.ts'
import { LOGGED_OUT, isInGoodStanding, isNotChanging, switchProvider } from './facts.ts'
import { needsNoLogin, offline, online, onPass, resumePlay, type JourneyFacts as Facts } from './facts.ts'
import { onlyIf, withChange, type Place, type Question, type Rule, type Rules } from './rules.ts'
import type { Shape } from './shape.ts'
import { troubleIf } from './trouble.ts'

/** The model follows one open login, so a step that would need more ends its code. It never strands a stored play. */
const endingCode = (rule: Rule): Rule => onlyIf(hasNoStoredPlay, withChange(endCode, rule))

/** What can happen on each screen. A target that is no screen is one of the decisions in `decisions.ts`. */
export function screensOf({ flow, leavesPage, parts, steps, startsOffline }: Shape): Record<Place, Rules> {
  const hasApple = parts.includes('appleSso')
  const hasPlayback = parts.includes('playback')
  const hasActivation = steps.includes('typeCode')

  const network: Rules = {
    // An app that is back online may send its logout at any time up to the next login, so a second outage is undefined.
    goOffline: { if: (facts) => facts.online && !facts.owesLogout && !facts.changing, set: { online: false } },
    goOnline: { if: offline, set: { online: true } },
  }
  const degradation: Rules = {
    waiveLogin: endingCode({ if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthNAll' } }),
    permitAll: { if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthZAll' } },
    denyAll: { if: (facts) => facts.degradation === 'none', set: { degradation: 'AuthZNone' } },
    endDegradation: { if: (facts) => facts.degradation !== 'none', set: { degradation: 'none' } },
  }
  const timePasses: Rule = { if: (facts) => flow === 'redirect' || facts.openLogin === 'none' }
  /** Another tab knows nothing of Apple, and the model follows the logins of this one. */
  const isTabFree: Question = (facts) =>
    facts.online && !hasApple && facts.openLogin === 'none' && facts.degradation === 'none' && hasNoStoredPlay(facts)
  const otherTabLogsIn = onlyIf(isTabFree, {
    if: (facts) => facts.access === 'none',
    to: 'admitted',
    set: { serviceHoldsLogin: true },
  })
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
    // Whether a playback takes a login that turns up now for its own depends on what the page has seen.
    foreground: { if: (facts) => !hasPlayback || !findsLogin(facts) || hasNoStoredPlay(facts), to: 'catchingUp' },
    logInLate: { if: (facts) => facts.openLogin === 'unfinished', set: LOGIN_FINISHED },
    timePasses,
  }
  const aDayPasses = (facts: Facts): Partial<Facts> => ({
    ...NO_ACCESS,
    serviceHoldsLogin: false,
    openLogin: 'none',
    pass: facts.pass === 'unused' ? 'unused' : 'over',
  })
  const mayPickOther: Question = (facts) => !hasApple && facts.openLogin === 'none'
  const hasNoSignIn: Question = (facts) => facts.access === 'none' && !facts.serviceHoldsLogin
  /** The client asks about an open login once. If that fails it shows the login again, which the model does not follow. */
  const hasNoFinishedLogin: Question = (facts) => facts.openLogin !== 'finished'
  /** After a play of another resource, a playback no longer resumes the stored one. The model follows one of them. */
  const playSignedOut = (wanted: Facts['wanted']): Rule => ({
    if: (facts) => !hasPlayback || hasNoStoredPlay(facts) || facts.storedPlay === wanted,
    to: 'startingLogin',
    set: { wanted },
  })
  const isPlaying: Question = (facts) => facts.player === 'playing'
  const couldStartPlay: Question = (facts) => facts.player === 'stopped' && isInGoodStanding(facts)
  const appleIsFree: Question = (facts) => facts.apple === 'signedOut' && !facts.serviceHoldsLogin && !facts.remembered

  return {
    closed: {
      signedInEarlier: onlyIf(isTabFree, {
        if: (facts) => facts.access === 'none',
        set: { access: 'subscription', serviceHoldsLogin: true, remembered: true },
      }),
      ...(startsOffline && network),
      launch: { to: 'starting' },
      ...troubleIf((facts) => facts.access === 'none'),
      ...(!startsOffline && { serviceFails: [] }),
    },

    unavailable: { ...network, retry: { to: 'starting' }, restart: { to: 'starting' }, ...troubleIf() },

    signedOut: {
      ...atRest,
      signIn: { to: 'startingLogin' },
      play: playSignedOut('included'),
      playExcluded: playSignedOut('excluded'),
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
      ...troubleIf((facts) => facts.remembered && hasNoFinishedLogin(facts)),
      otherTabLogsIn,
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
      pickOtherProvider: [
        onlyIf(mayPickOther, { if: hasNoSignIn, to: 'openingLogin', set: switchProvider }),
        onlyIf(mayPickOther, {
          if: (facts) => facts.access === 'subscription',
          to: 'openingLogin',
          set: { changing: true },
        }),
      ],
      ...troubleIf(hasNoFinishedLogin),
      timePasses,
      otherTabLogsIn,
    },

    providerLogin: {
      ...(leavesPage ? network : { ...duringLogin, restart: { if: isNotChanging, to: 'resting', set: LOGIN_OVER } }),
      logIn: [
        withChange(leavesPage ? resumePlay : {}, { if: online, to: 'admitted', set: { serviceHoldsLogin: true } }),
        { to: 'loginAbandoned', set: { ...LOGIN_FINISHED, outcome: 'unreachable' } },
      ],
      failLogin: { if: online, to: 'loginAbandoned', set: { outcome: 'loginFailed' } },
      ...troubleIf(),
    },

    code: {
      ...duringLogin,
      goOnline: [
        { if: (facts) => offline(facts) && facts.phone === 'done', to: 'admitted', set: { online: true } },
        { if: offline, set: { online: true } },
      ],
      restart: { if: (facts) => !onPass(facts) && !facts.changing, set: resumePlay },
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
      ...troubleIf(),
    },

    signedIn: {
      ...atRest,
      play: [
        { if: (facts) => facts.trouble === 'full', set: { trouble: 'blocked', outcome: 'blocked' } },
        { to: 'authorizing', set: { wanted: 'included' } },
      ],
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
      ...troubleIf(hasNoFinishedLogin),
      changeProvider: onlyIf(mayPickOther, {
        if: (facts) => isInGoodStanding(facts) && hasNoStoredPlay(facts),
        to: 'picker',
        set: { remembered: false },
      }),
      otherTabLogsOut: onlyIf(isTabFree, { if: (facts) => !onPass(facts), to: 'signedOut', set: LOGGED_OUT }),
      stop: { if: (facts) => isPlaying(facts) || facts.trouble === 'blocked' },
      leavePlay: { if: (facts) => couldStartPlay(facts) && steps.includes('play') },
      reload: onlyIf(hasNoStoredPlay, {
        if: (facts) => isPlaying(facts) && facts.openLogin === 'none',
        to: 'authorizing',
        set: { wanted: 'included' },
      }),
      streamsRunOut: onlyIf(hasNoStoredPlay, { if: couldStartPlay, set: { trouble: 'full' } }),
      takeOver: { if: (facts) => facts.trouble === 'blocked', to: 'authorizing', set: { wanted: 'included' } },
      streamTakenOver: {
        if: (facts) => facts.outcome === 'playing' && isInGoodStanding(facts),
        set: { outcome: 'takenOver' },
      },
    },

    providerLogout: {
      finishLogout: { to: 'signedOut' },
      ...(!leavesPage && { logoutTimesOut: { to: 'signedOut' }, restart: { to: 'signedOut' } }),
    },
  }
}
