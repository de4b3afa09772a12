import { useEffect, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react'
import { BrowserRouter, Link, Route, Routes, useLocation, useNavigate, useParams } from 'react-router'
import { viewerMessage } from 'tve-enabler/ui'

const CHANNELS = ['news', 'movies', 'premium']
const RECHECK_MS = 5 * 60_000

/** A site on the bare client, with a route for each channel and a modal picker. `url` is where a provider sent it. */
export const App = (props) => (
  <BrowserRouter>
    <Site {...props} />
  </BrowserRouter>
)

function Site({ tv, clock, url }) {
  const snapshot = useSyncExternalStore(tv.subscribe, tv.getSnapshot)
  const navigate = useNavigate()
  const resumed = useRef(null)
  const [refusal, setRefusal] = useState(null)
  const { key } = useLocation()
  const { status } = snapshot

  // Before the effects of the routes, which may ask for a play.
  useLayoutEffect(() => {
    tv.setRequestor('EXAMPLE')
    if (url) tv.handleExternalURL(url)
  }, [])

  useEffect(() => {
    tv.resumeAuthorization().then(
      (authorization) => {
        resumed.current = authorization
        if (authorization) navigate(`/watch/${authorization.resource}`)
      },
      (error) => setRefusal({ error, key }),
    )
  }, [])

  useEffect(() => {
    if ((status === 'navigating' || status === 'signingOut') && snapshot.url) location.assign(snapshot.url)
  }, [status, snapshot.url])

  if (status === 'failed') {
    return (
      <p role="alert">
        We cannot start. <button onClick={() => tv.setRequestor('EXAMPLE')}>Try again</button>
      </p>
    )
  }
  return (
    <>
      <div inert={status === 'choosingProvider'}>
        <Header tv={tv} snapshot={snapshot} />
        {refusal?.key === key && status === 'signedIn' && <p role="alert">{viewerMessage(refusal.error)}</p>}
        <Routes>
          <Route path="/" element={<Guide tv={tv} snapshot={snapshot} />} />
          <Route path="/watch/:channel" element={<Watch tv={tv} clock={clock} resumed={resumed} />} />
        </Routes>
      </div>
      {status === 'choosingProvider' && <Picker tv={tv} providers={snapshot.providers} />}
    </>
  )
}

function Header({ tv, snapshot }) {
  const { status, provider, error } = snapshot
  function changeProvider() {
    tv.setSelectedProvider(null)
    tv.getAuthentication({ force: true })
  }
  return (
    <header>
      <Link to="/">Home</Link>
      {CHANNELS.map((channel) => (
        <Link key={channel} to={`/watch/${channel}`}>{`Watch ${channel}`}</Link>
      ))}
      {(status === 'initializing' || status === 'signingIn') && <progress />}
      {status === 'signedOut' && <button onClick={() => tv.getAuthentication()}>Sign in</button>}
      {status === 'signedIn' && (
        <>
          <span>Watching with {provider.displayName}</span>
          <button onClick={changeProvider}>Change provider</button>
          <button onClick={() => tv.logout()}>Sign out</button>
        </>
      )}
      {viewerMessage(error) && <p role="alert">{viewerMessage(error)}</p>}
    </header>
  )
}

function Picker({ tv, providers }) {
  return (
    <div role="dialog" aria-modal>
      <h2>Choose your provider</h2>
      {providers.map(({ id, displayName }) => (
        <button key={id} onClick={() => tv.setSelectedProvider(id)}>
          {displayName}
        </button>
      ))}
      <button onClick={() => tv.setSelectedProvider(null)}>Cancel</button>
    </div>
  )
}

function Guide({ tv, snapshot }) {
  const [unlocked, setUnlocked] = useState([])
  const providerId = snapshot.profile?.providerId

  useEffect(() => {
    let isCurrent = true
    setUnlocked([])
    if (!providerId) return
    tv.checkPreauthorizedResources(CHANNELS).then(
      (answers) => isCurrent && setUnlocked(answers.filter((one) => one.authorized).map((one) => one.resource)),
      () => {},
    )
    return () => void (isCurrent = false)
  }, [providerId])

  return (
    <ul>
      {CHANNELS.map((channel) => (
        <li key={channel} data-channel={channel}>
          {channel} {unlocked.includes(channel) ? '' : '🔒'}
        </li>
      ))}
    </ul>
  )
}

const player = {
  start: ({ resource, mediaToken }) =>
    document.body.append(Object.assign(document.createElement('video'), { title: resource, src: mediaToken })),
  stop: () => document.querySelector('video')?.remove(),
}

function Watch({ tv, clock, resumed }) {
  const { channel } = useParams()
  const { key } = useLocation()
  const navigate = useNavigate()
  const [isWaiting, setWaiting] = useState(true)
  const [problem, setProblem] = useState(null)

  useEffect(() => {
    const leaving = new AbortController()
    const { signal } = leaving
    let timer

    function recheckLater() {
      if (signal.aborted) return
      timer = clock.setTimeout(() => tv.checkAuthorization(channel, { signal }).then(recheckLater, doubt), RECHECK_MS)
    }
    function doubt(error) {
      if (error.code !== 'authorization_denied_by_mvpd') return recheckLater()
      player.stop()
      setProblem(error)
    }
    function start(authorization) {
      setWaiting(false)
      player.start(authorization)
      recheckLater()
    }
    function fail(error) {
      if (signal.aborted) return
      setWaiting(false)
      setProblem(error)
    }

    setWaiting(true)
    setProblem(null)
    const permit = resumed.current ? Promise.resolve(resumed.current) : tv.getAuthorization(channel, { signal })
    resumed.current = null
    permit.then(start, fail)
    return () => {
      leaving.abort()
      clock.clearTimeout(timer)
      player.stop()
    }
  }, [channel, key])

  // A sign-in that ends by itself has a reason, and lets the programme finish.
  useEffect(() => {
    let before = tv.getSnapshot()
    return tv.subscribe((now) => {
      const isLogout = now.status === 'signedOut' && before.status === 'signedIn' && !now.reason
      if (now.status === 'signingOut' || isLogout) navigate('/')
      before = now
    })
  }, [])

  return (
    <main>
      {isWaiting && <progress />}
      {viewerMessage(problem) && <p role="alert">{viewerMessage(problem)}</p>}
    </main>
  )
}
