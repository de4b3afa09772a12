import type { DriverActions } from '../driver.ts'
import type { JourneyPart, Outcome, Step } from './vocabulary.ts'

/** What an app and its driver must have for a step to be part of their journey. */
export interface Needs {
  action?: keyof DriverActions
  check?: Outcome
  /** Any one of them. */
  parts?: readonly JourneyPart[]
  flow?: 'redirect' | 'second-screen'
  /** The app outlives the provider's pages. */
  webView?: true
  /** Its action is on the activation page. */
  onPhone?: true
  /** It waits for longer than a test should in real time. */
  clock?: true
  /** It opens another client on the app's storage, which only an app in this process shares. */
  sameProcess?: true
  /** It plays with no press that one of the app's own screens could hold back. */
  freePlay?: true
}

const passes = ['tempPass', 'promotionalPass'] as const
const degradation: Needs = { parts: ['degradation'] }
const apple: Needs = { parts: ['appleSso'] }
const trouble: Needs = { parts: ['trouble'], clock: true }
const otherTab: Needs = { parts: ['otherTabs'], sameProcess: true }

export const NEEDS: Record<Step, Needs> = {
  launch: {},
  retry: { action: 'retry', clock: true },
  restart: {},
  foreground: { action: 'foreground' },
  signIn: { action: 'signIn' },
  signInAgain: { action: 'signInAgain' },
  signInOnPhone: { action: 'signInOnPhone', flow: 'second-screen' },
  play: { action: 'play' },
  playExcluded: { action: 'play', check: 'denied' },
  pickProvider: { action: 'pickProvider' },
  cancel: { action: 'cancel' },
  logIn: {},
  logInLate: { flow: 'redirect' },
  failLogin: { flow: 'redirect', clock: true },
  signOut: { action: 'signOut' },
  finishLogout: { flow: 'redirect' },
  logoutTimesOut: { flow: 'redirect', webView: true, clock: true },
  goOffline: { clock: true },
  goOnline: { clock: true },
  codeExpires: { flow: 'second-screen', clock: true },
  signInExpires: { clock: true },
  providerEndsSignIn: {},
  refreshProfile: { action: 'refreshProfile' },
  openGuide: { action: 'openGuide' },
  pickPass: { action: 'pickProvider', parts: passes },
  passExpires: { parts: passes, clock: true },
  upgrade: { action: 'upgrade', parts: passes },
  waiveLogin: degradation,
  permitAll: degradation,
  denyAll: degradation,
  endDegradation: degradation,
  appleSignIn: apple,
  appleSignInUnsupported: apple,
  appleRefuse: apple,
  appleSignOut: apple,
  typeCode: { action: 'typeCode', flow: 'second-screen', onPhone: true },
  mistypeCode: { action: 'typeCode', flow: 'second-screen', onPhone: true },
  pickOnPhone: { action: 'pickOnPhone', flow: 'second-screen', onPhone: true },
  serviceSlows: trouble,
  serviceThrottles: trouble,
  serviceFails: trouble,
  timePasses: trouble,
  pickOtherProvider: { action: 'pickProvider', parts: ['secondProvider'] },
  changeProvider: { action: 'changeProvider', parts: ['secondProvider'] },
  signedInEarlier: otherTab,
  otherTabLogsIn: otherTab,
  otherTabLogsOut: otherTab,
  stop: { action: 'stop' },
  leavePlay: { action: 'stop', clock: true, freePlay: true },
  reload: { parts: ['watchPage'], freePlay: true },
  streamsRunOut: { parts: ['concurrency'] },
  takeOver: { action: 'takeOver', parts: ['concurrency'] },
  streamTakenOver: { parts: ['concurrency'], clock: true },
}
