import { useEffect, useState, useSyncExternalStore } from 'react'
import type { AccessEnabler, EntitlementError } from 'tve-enabler'

/** A small web app that stands in for yours. `url` is the address at which the page was loaded. */
export function App({ tv, url }: { tv: AccessEnabler; url: string }) {
  const snapshot = useSyncExternalStore(tv.subscribe, tv.getSnapshot)
  const [playing, setPlaying] = useState<string>()
  const [problem, setProblem] = useState<string>()

  useEffect(() => {
    tv.setRequestor('EXAMPLE')
    tv.handleExternalURL(url)
  }, [tv, url])

  async function play(channel: string) {
    setPlaying(undefined)
    setProblem(undefined)
    try {
      await tv.getAuthorization(channel)
      setPlaying(channel)
    } catch (error) {
      setProblem(`Cannot play ${channel} (${(error as EntitlementError).code}).`)
    }
  }

  function signOut() {
    setPlaying(undefined)
    tv.logout()
  }

  if (snapshot.status === 'choosingProvider') {
    return (
      <main>
        <h1>Choose your provider</h1>
        {snapshot.providers.map(({ id, displayName }) => (
          <button key={id} onClick={() => tv.setSelectedProvider(id)}>
            {displayName}
          </button>
        ))}
        <button onClick={() => tv.setSelectedProvider(null)}>Cancel</button>
      </main>
    )
  }

  return (
    <main>
      <h1>
        {snapshot.status === 'signedIn' ? `Welcome, ${snapshot.provider.displayName} viewer` : 'Sign in to watch'}
      </h1>
      {snapshot.status === 'signedIn' ? (
        <button onClick={signOut}>Sign out</button>
      ) : (
        <button onClick={() => tv.getAuthentication()}>Sign in</button>
      )}
      <button onClick={() => play('news')}>Play news</button>
      <button onClick={() => play('premium')}>Play premium</button>
      {playing && <figure>Playing {playing}</figure>}
      {problem && <p role="alert">{problem}</p>}
    </main>
  )
}
