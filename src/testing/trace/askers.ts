import type { Call } from './signals.ts'

/** `continued` is the app going on with the viewer's play, and `recheck` the app asking about it once more. */
export type Asker = 'viewer' | 'continued' | 'recheck'

/** Tells the plays that a viewer pressed from those that an app makes of them. */
export interface Askers {
  /** Takes note of a call of `authorize`. */
  hear(call: Call): Asker
  /** Whether this is the resource that the viewer last asked for. */
  isLatest(call: Call): boolean
  /** A playback may now take up a play that waited, for a login or for another device's place. */
  expectResumption(isExpected: boolean): void
}

export function createAskers(): Askers {
  let latest: Call | undefined
  /** A playback signs in with one call, and asks for the token with a second. */
  let owesToken = false
  let mayResume = false

  function askerOf({ maySignIn, withoutToken, resource }: Call): Asker {
    if (maySignIn) return mayResume && withoutToken ? 'continued' : 'viewer'
    if (resource !== latest?.resource) return 'viewer'
    return owesToken ? 'continued' : latest?.maySignIn ? 'recheck' : 'viewer'
  }

  return {
    hear(call) {
      const asker = askerOf(call)
      if (asker !== 'recheck') owesToken = call.withoutToken
      if (asker === 'viewer' || call.maySignIn) latest = call
      return asker
    },
    isLatest: ({ resource }) => resource === latest?.resource,
    expectResumption: (isExpected) => void (mayResume = isExpected),
  }
}
