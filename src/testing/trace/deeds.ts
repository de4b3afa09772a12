import type { Step } from '../model/vocabulary.ts'
import type { Call } from './signals.ts'

/** What a viewer can be seen to do, as a note tells it, and the steps that do the same. The first fits best. */
export const DEEDS = {
  launch: ['a start of the app', 'launch', 'restart', 'logIn', 'failLogin', 'finishLogout'],
  reload: ['a start of the app with a play', 'reload'],
  foreground: ['a return to the app', 'retry', 'foreground'],
  signIn: ['Sign in', 'signIn', 'signInAgain'],
  signInAnew: ['Sign in with force', 'changeProvider', 'upgrade', 'signIn', 'signInAgain'],
  signInOnPhone: ['Sign in with no picker', 'signInOnPhone'],
  pick: ['the choice of a provider', 'pickProvider'],
  pickOther: ['the choice of another provider', 'pickOtherProvider'],
  pickPass: ['the choice of a pass', 'pickPass'],
  cancel: ['Cancel', 'cancel'],
  comeBack: ["a return from a provider's page", 'logIn', 'failLogin', 'finishLogout'],
  play: ['a play', 'play', 'playExcluded'],
  leavePlay: ['a play that was left while it waited', 'leavePlay'],
  stop: ['Stop', 'stop'],
  takeOver: ["taking another device's place", 'takeOver'],
  openGuide: ['a look at the guide', 'openGuide'],
  refreshProfile: ['a refresh of the profile', 'refreshProfile'],
  signOut: ['Sign out', 'signOut'],
  pause: ['a long pause', 'timePasses'],
} as const satisfies Record<string, readonly [string, ...Step[]]>

export type Deed = keyof typeof DEEDS

/** An app makes these calls by itself too, whenever it starts or its sign-in changes. */
export const ROUTINE: readonly Deed[] = ['foreground', 'comeBack', 'openGuide', 'refreshProfile']

/** What a call does for the viewer, if anything. `pick` tells which provider it is. */
export function deedOf(call: Call, pick: (providerId: string) => Deed): Deed | undefined {
  const { name, providerId, force, skipPicker } = call
  if (name === 'getAuthentication') return skipPicker ? 'signInOnPhone' : force ? 'signInAnew' : 'signIn'
  if (name === 'setSelectedProvider') return providerId ? pick(providerId) : 'cancel'
  return BY_CALL.get(name)
}

const BY_CALL = new Map<string, Deed>([
  ['setRequestor', 'foreground'],
  ['handleExternalURL', 'comeBack'],
  ['authorize', 'play'],
  ['preauthorize', 'openGuide'],
  ['refreshProfile', 'refreshProfile'],
  ['logout', 'signOut'],
])
