import { LOGGED_OUT, LOGIN_CLOSED, LOGIN_OVER, NO_ACCESS, findsLogin, hasNoStoredPlay, needsNoLogin } from './facts.ts'
import { offline, online, onPass, resumePlay, switchProvider } from './facts.ts'
import { withChange, type Change, type Rule } from './rules.ts'
import { resumesPlays, type Shape } from './shape.ts'

/** The decisions that lie between two screens, which the viewer never sees being made. */
export function decisionsOf({ flow, leavesPage, parts, followsPlayer }: Shape): Record<string, Rule[]> {
  const onTv = flow === 'second-screen'
  const passHasOneTitle = parts.includes('promotionalPass')
  const signedOut = (rule: Rule): Rule => withChange(LOGGED_OUT, rule)

  const signedIn: Change = (facts) => ({
    ...(facts.changing && switchProvider(facts)),
    ...(parts.includes('playback') && facts.wanted === 'nothing' && resumePlay(facts)),
    changing: false,
    upgraded: onPass(facts),
    remembered: true,
    openLogin: 'none',
    owesLogout: false,
    phone: 'idle',
  })
  const opened: Change = ({ wanted, storedPlay }) => ({
    openLogin: 'unfinished',
    owesLogout: false,
    storedPlay: wanted !== 'nothing' && resumesPlays({ parts }) ? wanted : storedPlay,
  })

  return {
    starting: [{ if: (facts) => facts.online || facts.access !== 'none', to: 'resting' }, { to: 'unavailable' }],

    resting: [{ if: (facts) => facts.access === 'none', to: 'signedOut' }, { to: 'signedIn' }],

    restarting: [
      { if: findsLogin, to: 'admitted', set: resumePlay },
      { if: (facts) => facts.access !== 'none' && !hasNoStoredPlay(facts), to: 'authorizing', set: resumePlay },
      { to: 'catchingUp' },
    ],

    catchingUp: [
      { if: findsLogin, to: 'admitted' },
      { if: online, to: 'resting', set: { owesLogout: false } },
      { to: 'resting' },
    ],

    startingLogin: [
      // Apple is not asked until the service has heard of the logout.
      { if: (facts) => facts.owesLogout && offline(facts), to: 'picker' },
      { if: (facts) => facts.apple === 'signedIn' && facts.online, to: 'admittedByApple' },
      { if: (facts) => facts.apple === 'signedIn' || facts.apple === 'unsupported', to: 'openingLogin' },
      { if: (facts) => facts.remembered, to: 'openingLogin' },
      { to: 'picker', set: parts.includes('appleSso') ? { owesLogout: false } : {} },
    ],

    openingLogin: [
      { if: offline, to: 'loginAbandoned', set: { outcome: 'unreachable' } },
      { if: needsNoLogin, to: 'admitted' },
      { if: () => onTv, to: 'code', set: opened },
      withChange(opened, { to: 'providerLogin', set: leavesPage ? { wanted: 'nothing' } : {} }),
    ],

    claimingPass: [
      { if: offline, to: 'loginAbandoned', set: { outcome: 'unreachable' } },
      { if: (facts) => facts.pass === 'over', to: 'loginAbandoned', set: { outcome: 'passEnded', owesLogout: false } },
      { to: 'authorizing', set: { access: 'pass', remembered: false, owesLogout: false } },
    ],

    phoneLoggedIn: [{ if: online, to: 'admitted' }, { to: 'code' }],

    admitted: [
      withChange(signedIn, {
        to: 'authorizing',
        set: (facts) => ({ access: facts.serviceHoldsLogin ? 'subscription' : 'degraded' }),
      }),
    ],

    admittedByApple: [
      { if: (facts) => facts.degradation === 'AuthNAll' && !facts.serviceHoldsLogin, to: 'admitted' },
      withChange(signedIn, { to: 'authorizing', set: { access: 'apple', serviceHoldsLogin: true } }),
    ],

    loginAbandoned: [
      // The model follows the logins of one provider, so the code of the other's is ended.
      { if: (facts) => facts.changing, to: 'resting', set: { ...LOGIN_OVER, ...LOGIN_CLOSED, changing: false } },
      { to: 'resting', set: { ...LOGIN_OVER, remembered: false } },
    ],

    authorizing: [
      { if: (facts) => facts.wanted === 'nothing', to: 'signedIn' },
      { if: offline, to: 'answered', set: { outcome: 'unreachable' } },
      { if: (facts) => onPass(facts) && facts.pass === 'over', to: 'startingLogin', set: NO_ACCESS },
      { if: onPass, to: 'answered', set: { outcome: 'playing', pass: passHasOneTitle ? 'over' : 'running' } },
      { if: (facts) => facts.degradation === 'AuthZNone', to: 'answered', set: { outcome: 'denied' } },
      { if: (facts) => facts.degradation !== 'none', to: 'answered', set: { outcome: 'playing' } },
      { if: (facts) => !facts.serviceHoldsLogin, to: 'startingLogin', set: NO_ACCESS },
      { if: (facts) => facts.wanted === 'excluded', to: 'answered', set: { outcome: 'denied' } },
      { to: 'answered', set: { outcome: 'playing' } },
    ],

    answered: [
      {
        to: 'signedIn',
        set: (facts) => ({
          wanted: 'nothing',
          storedPlay: facts.storedPlay === facts.wanted ? 'nothing' : facts.storedPlay,
          player: followsPlayer && facts.outcome === 'playing' ? 'playing' : facts.player,
        }),
      },
    ],

    signingOut: [
      signedOut({ if: offline, to: 'signedOut', set: { owesLogout: true } }),
      signedOut({ if: (facts) => !facts.serviceHoldsLogin, to: 'signedOut' }),
      signedOut({ if: (facts) => facts.access === 'apple', to: 'signedOut', set: { outcome: 'appleHint' } }),
      signedOut({ if: (facts) => onTv || facts.degradation === 'AuthNAll', to: 'signedOut' }),
      signedOut({ to: 'providerLogout' }),
    ],
  }
}
