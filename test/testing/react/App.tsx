import { useEffect, useState, useSyncExternalStore } from 'react'

/** Each `fault ===` below is one mistake that a team could make. With no `fault` the app is correct. */
export function App({ tv, url, fault }) {
  const snapshot = useSyncExternalStore(tv.subscribe, tv.getSnapshot)
  const player = usePlayer(tv, fault)
  const [isPickerHidden, setPickerHidden] = useState(false)
  const [rememberedProvider, setRememberedProvider] = useState(null)
  const [firstCode, setFirstCode] = useState(null)
  const { status } = snapshot

  useEffect(() => {
    tv.setRequestor('EXAMPLE')
    if (url) tv.handleExternalURL(url)
  }, [tv, url])

  useEffect(() => {
    if (snapshot.provider && snapshot.status === 'signedIn') setRememberedProvider(snapshot.provider)
    if (snapshot.code) setFirstCode((code) => code ?? snapshot.code)
  }, [snapshot])

  function signOut() {
    if (fault !== 'playsOn') player.stop()
    setRememberedProvider(null)
    if (fault !== 'keepsSession') tv.logout()
  }

  function cancel() {
    if (fault === 'onlyHidesPicker') setPickerHidden(true)
    else tv.setSelectedProvider(null)
  }

  const current = status === 'signedIn' ? snapshot.provider : null
  const provider = fault === 'copiesSignIn' ? (current ?? rememberedProvider) : current

  function screen() {
    if (status === 'failed') {
      const retry = () => (fault === 'retriesWrongCall' ? tv.checkAuthentication() : tv.setRequestor('EXAMPLE'))
      return (
        <>
          <h1>We cannot start</h1>
          <button onClick={retry}>Try again</button>
        </>
      )
    }
    if (status === 'choosingProvider' && !isPickerHidden) {
      return (
        <>
          <h1>Choose your provider</h1>
          {snapshot.providers.map(({ id, displayName }) => (
            <button key={id} onClick={() => tv.setSelectedProvider(id)}>
              {displayName}
            </button>
          ))}
          <button onClick={cancel}>Cancel</button>
        </>
      )
    }
    if (status === 'awaitingSecondScreen') {
      return (
        <>
          <h1>Enter {fault === 'keepsFirstCode' ? firstCode : snapshot.code} on your phone</h1>
          <button onClick={cancel}>Cancel</button>
        </>
      )
    }
    if (status === 'navigating' || status === 'signingOut') return <a href={snapshot.url}>Continue</a>
    return (
      <>
        <h1>{provider ? `Signed in with ${provider.displayName}` : 'Sign in to watch'}</h1>
        {provider ? (
          <button onClick={signOut}>Sign out</button>
        ) : (
          <button onClick={() => tv.getAuthentication()}>Sign in</button>
        )}
        {snapshot.error && <p>Sign-in problem: {snapshot.error.code}</p>}
        {['news', 'premium'].map((channel) => (
          <button key={channel} onClick={() => player.play(channel)}>
            Play {channel}
          </button>
        ))}
        {player.isLoading && <p>Loading</p>}
        {player.problem && <p>Play problem: {player.problem}</p>}
      </>
    )
  }

  return (
    <main>
      {screen()}
      {player.stream && <figure data-token={player.stream.mediaToken}>Playing {player.stream.resource}</figure>}
    </main>
  )
}

function usePlayer(tv, fault) {
  const [stream, setStream] = useState(null)
  const [problem, setProblem] = useState(null)
  const [isLoading, setLoading] = useState(false)
  const [cache] = useState(() => new Map())

  async function authorize(resource) {
    if (fault === 'cachesToken' && cache.has(resource)) return cache.get(resource)
    if (fault === 'asksTwice' && tv.getSnapshot().status === 'signedIn')
      await tv.checkAuthorization(resource).catch(() => {})
    cache.set(resource, await tv.getAuthorization(resource))
    return cache.get(resource)
  }

  async function play(resource) {
    setStream(fault === 'playsBeforePermit' ? { resource } : null)
    setProblem(null)
    setLoading(true)
    try {
      setStream(await authorize(resource))
      setLoading(false)
    } catch ({ code }) {
      if (fault !== 'hidesDenial' || code !== 'authorization_denied_by_mvpd') setProblem(code)
      if (fault !== 'spinsForever') setLoading(false)
    }
  }

  function stop() {
    setStream(null)
    cache.clear()
  }

  return { stream, problem, isLoading, play, stop }
}
