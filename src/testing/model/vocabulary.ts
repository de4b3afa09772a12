/** What the viewer is looking at. */
export const SCREENS = [
  'unavailable',
  'signedOut',
  'picker',
  'providerLogin',
  'code',
  'signedIn',
  'providerLogout',
] as const

/** What a step has just brought about, beside the screen. */
export const OUTCOMES = [
  'playing',
  'denied',
  'unreachable',
  'loginFailed',
  'codeExpired',
  'passEnded',
  'guide',
  'appleHint',
  'codeRejected',
  'phonePicker',
  'phoneLogin',
  'phoneDone',
  'blocked',
  'takenOver',
] as const

/** What a driver can check beside screens and outcomes. */
export const ASPECTS = ['stopped', 'waiting', 'idle', 'noError', 'padlocks'] as const

/** What can befall any app. These only widen the generated plans: `plan` and `fromTrace` have their steps regardless. */
export const WORLD_PARTS = ['trouble', 'secondProvider', 'otherTabs'] as const

export const PARTS = [
  'tempPass',
  'promotionalPass',
  'degradation',
  'appleSso',
  'resumeAuthorization',
  'playback',
  'watchPage',
  'concurrency',
  ...WORLD_PARTS,
] as const

/** Each step, as a test's title tells it. */
export const STEPS = {
  launch: 'launch',
  retry: 'try again',
  restart: 'restart',
  foreground: 'return to the app',
  signIn: 'sign in',
  signInAgain: 'sign in again',
  signInOnPhone: 'sign in with no picker',
  play: 'play',
  playExcluded: 'play outside the package',
  pickProvider: 'pick a provider',
  cancel: 'cancel',
  logIn: 'log in',
  logInLate: 'finish the login in another tab',
  failLogin: 'fail the login',
  signOut: 'sign out',
  finishLogout: 'finish the logout',
  logoutTimesOut: 'the logout page hangs',
  goOffline: 'go offline',
  goOnline: 'go online',
  codeExpires: 'the code expires',
  signInExpires: 'the sign-in expires',
  providerEndsSignIn: 'the provider ends the sign-in',
  refreshProfile: 'refresh the profile',
  openGuide: 'open the guide',
  pickPass: 'pick the pass',
  passExpires: 'the pass expires',
  upgrade: 'upgrade',
  waiveLogin: 'logins are waived',
  permitAll: 'all plays are permitted',
  denyAll: 'all plays are denied',
  endDegradation: 'degradation ends',
  appleSignIn: 'sign in at Apple',
  appleSignInUnsupported: 'sign in at Apple with a provider that has no single sign-on',
  appleRefuse: "refuse Apple's prompt",
  appleSignOut: 'sign out at Apple',
  typeCode: 'type the code',
  mistypeCode: 'mistype the code',
  pickOnPhone: 'pick a provider on the phone',
  serviceSlows: 'the service is slow',
  serviceThrottles: 'the service throttles',
  serviceFails: 'the service answers 502',
  timePasses: 'ten minutes pass',
  pickOtherProvider: 'pick the other provider',
  changeProvider: 'change provider',
  signedInEarlier: 'signed in earlier',
  otherTabLogsIn: 'another tab logs in',
  otherTabLogsOut: 'another tab logs out',
  stop: 'stop watching',
  leavePlay: 'leave a play while it waits',
  reload: 'reload the watch page',
  streamsRunOut: 'another device has the last stream',
  takeOver: 'take its place',
  streamTakenOver: 'another device takes the stream',
} as const

/** What the viewer is looking at. */
export type Screen = (typeof SCREENS)[number]
/** What a step has just brought about, beside the screen. */
export type Outcome = (typeof OUTCOMES)[number]
/** Something else that a driver can check. */
export type Aspect = (typeof ASPECTS)[number]
/** A part of the journey that only some apps have. */
export type JourneyPart = (typeof PARTS)[number]
/** One thing that the viewer or the world does. */
export type Step = keyof typeof STEPS

export const ALL_STEPS = Object.keys(STEPS) as Step[]

/** Apps had screens and steps of these names before the kit did, so theirs take the place of the kit's. */
export const YIELDING_NAMES: readonly string[] = [
  ...ALL_STEPS.slice(ALL_STEPS.indexOf('serviceSlows')),
  ...OUTCOMES.slice(OUTCOMES.indexOf('blocked')),
]

export const isBuiltIn = (step: string): step is Step => Object.hasOwn(STEPS, step)

/** Each check, as a failure tells it. */
export const DESCRIPTIONS: Record<Screen | Outcome | Aspect, string> = {
  unavailable: 'the app says that it could not start',
  signedOut: 'the viewer is signed out',
  picker: 'the picker lists the providers',
  providerLogin: "the provider's login page is open",
  code: 'the code is on the screen',
  signedIn: 'the viewer is signed in',
  providerLogout: "the provider's logout page is open",
  playing: 'the resource plays with its new media token',
  denied: 'the app says that the play was refused',
  unreachable: 'the app says that the service cannot be reached',
  loginFailed: 'the app says that the login failed',
  codeExpired: 'the app says that the code has expired',
  passEnded: 'the app says that the pass has ended',
  guide: 'the guide shows which channels are locked',
  appleHint: "the app tells the viewer to sign out in Apple's settings",
  codeRejected: 'the phone refuses the code',
  phonePicker: 'the phone lists the providers',
  phoneLogin: "the phone opens the provider's login page",
  phoneDone: 'the phone says that the TV is ready',
  blocked: 'the app says that too many streams are playing',
  takenOver: 'the app says that another device took the stream',
  stopped: 'nothing plays',
  waiting: 'the app shows that it is waiting for the service',
  idle: 'no spinner is left',
  noError: 'no error shows, since all has gone well',
  padlocks: 'each channel on the screen has a padlock if it is locked, and only then',
}
