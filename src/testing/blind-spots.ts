import type { DriverActions, Scene } from './driver.ts'
import type { Findings } from './findings.ts'
import type { Aspect, JourneyPart, Outcome, Screen } from './model/vocabulary.ts'
import type { Settings } from './settings.ts'

type Check = Screen | Outcome | Aspect

/** What each would catch. */
const CHECKS: Record<Check, string> = {
  unavailable: 'a launch that fails with no word to the viewer',
  signedOut: 'a screen that stays signed in',
  picker: 'a picker that never shows',
  providerLogin: "an app that never opens the provider's page",
  code: 'a code that is missing or out of date',
  signedIn: 'a screen that stays signed out, or names a fixed provider',
  providerLogout: "an app that never opens the provider's logout page",
  playing: 'a permitted play that never starts',
  denied: 'a refusal that the viewer is not told of',
  unreachable: 'an outage that the viewer is not told of',
  loginFailed: 'a failed login that the viewer is not told of',
  codeExpired: 'a code that goes with no word',
  passEnded: 'a pass that ends with no word',
  guide: 'a guide whose padlocks are wrong',
  appleHint: 'a sign-out that leaves the viewer signed in at Apple, with no word',
  codeRejected: 'a wrong code that the phone takes in silence',
  phonePicker: 'a phone that lists no providers',
  phoneLogin: "a phone that never opens the provider's page",
  phoneDone: 'a phone that never says that the TV is ready',
  blocked: 'a blocked play that the viewer is not told of',
  takenOver: 'a stream that ends with no word',
  stopped: 'a video that starts before its permit, or plays on after a logout',
  waiting: 'a screen that looks dead, or signed out, while the service is slow',
  idle: 'a spinner that stays',
  noError: 'an error that is never cleared, or a cancel that is shown as one',
  padlocks: 'a guide that keeps its padlocks after a login, or gets none back at a logout',
}

const PARTS: Partial<Record<JourneyPart, string>> = {
  trouble: 'an app that breaks when the service is slow, throttles or answers 502',
  secondProvider: 'an app that shows or sends a fixed provider',
  otherTabs: "a video that plays on after another tab's logout",
}

const ACTIONS: Partial<Record<keyof DriverActions, string>> = {
  stop: 'a video that plays on, or starts, after the viewer has left it',
}

/** A check that never reads this field of its scene passes whatever stands in its place. */
const FIELDS: [Check, keyof Scene, string][] = [
  ['signedIn', 'provider', 'a screen that names a fixed provider'],
  ['providerLogin', 'url', 'an app that opens the wrong page'],
  ['code', 'code', 'a code that is out of date'],
  ['playing', 'mediaToken', 'a player that is given the wrong token'],
]

/** What the journey lacks, and the fault that each would catch. `unchecked` holds the sights that have no check. */
export function blindSpotsOf(settings: Settings, unchecked: string[], { read }: Findings): Record<string, string> {
  const { driver, parts, steps, custom } = settings
  const plays = steps.includes('play')
  const aspects: Check[] = [
    ...(plays ? (['denied', 'stopped', 'padlocks'] as const) : []),
    ...(steps.includes('serviceSlows') ? (['waiting'] as const) : []),
    ...(steps.includes('goOffline') ? (['unavailable'] as const) : []),
    'idle',
    'noError',
  ]
  const checks = [...unchecked.filter((sight): sight is Check => !custom.screens.has(sight)), ...aspects]
  const unread = FIELDS.filter(([check, field]) => driver.see[check] && read.get(`see.${check}`)?.has(field) === false)
  return Object.fromEntries([
    ...checks.filter((check) => !driver.see[check]).map((check) => [`see.${check}`, CHECKS[check]]),
    ...unread.map(([check, field, fault]) => [`a look at ${field} in see.${check}`, fault]),
    ...Object.entries(plays ? ACTIONS : {})
      .filter(([action]) => !driver.do[action as keyof DriverActions])
      .map(([action, fault]) => [`do.${action}`, fault]),
    ...Object.entries(PARTS)
      .filter(([part]) => !parts.includes(part as JourneyPart))
      .map(([part, fault]) => [`the part ${part}`, fault]),
  ])
}
