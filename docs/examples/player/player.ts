import { EntitlementError, type AccessEnabler, type Authorization, type Profile, type Provider } from 'tve-enabler'
import { showStream } from './screen.ts'

export interface Player {
  /** Plays what the authorization permits. `null` means that there is nothing to play. */
  play(authorizing: Promise<Authorization | null>): Promise<void>
}

async function tradeForStream({ resource, mediaToken }: Authorization, signal: AbortSignal): Promise<string> {
  const response = await fetch(`/streams/${encodeURIComponent(resource)}`, { method: 'POST', body: mediaToken, signal })
  if (!response.ok) throw new Error(`The server refused the media token, with HTTP ${response.status}.`)
  const { url } = await response.json()
  return url
}

function describe(error: unknown): string {
  if (!(error instanceof EntitlementError)) return 'The stream could not be started. Try again.'
  // The viewer cancelled the login, or signed out.
  if (error.code === 'provider_not_selected' || error.code === 'aborted') return ''
  return error.details ?? `This cannot be played now (${error.code}).`
}

/** A subscriber's sign-in that expires lets the programme end. A logout, or the end of a free pass, does not. */
const mayRunOn = ({ profile, provider }: { profile: Profile; provider: Provider }): boolean =>
  profile.expiresAt <= Date.now() && !provider.isTempPass

export function createPlayer(tv: AccessEnabler, video: HTMLVideoElement, say: (text: string) => void): Player {
  /** Aborting it ends the play at any step, so that a late answer starts nothing. */
  let current = new AbortController()

  function stop(text = ''): void {
    current.abort()
    current = new AbortController()
    say(text)
  }

  // A logout in another tab shows here only as the end of the sign-in.
  let before = tv.getSnapshot()
  tv.subscribe((snapshot) => {
    const hasEnded = snapshot.status === 'signedOut' && before.status === 'signedIn' && !mayRunOn(before)
    if (snapshot.status === 'signingOut' || hasEnded) stop()
    before = snapshot
  })

  return {
    async play(authorizing) {
      stop()
      const { signal } = current
      try {
        const authorization = await authorizing
        if (!authorization) return
        const url = await tradeForStream(authorization, signal)
        if (signal.aborted) return
        const hide = showStream(video, url, () => stop('The stream broke off. Try again.'))
        signal.addEventListener('abort', hide)
        say(`Playing ${authorization.resource}.`)
      } catch (error) {
        if (!signal.aborted) say(describe(error))
      }
    },
  }
}
