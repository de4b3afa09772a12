import { useState } from 'react'
import { Link } from 'react-router'
import type { Provider } from 'tve-enabler'
import { useAccessEnabler, useCountdown, useSnapshot } from 'tve-enabler/react'
import { searchProviders, viewerMessage } from 'tve-enabler/ui'

export function Account() {
  const tv = useAccessEnabler()
  const snapshot = useSnapshot()
  const seconds = useCountdown(snapshot.status === 'awaitingSecondScreen' ? snapshot.expiresAt : undefined)
  return (
    <header data-status={snapshot.status}>
      <p role="status">
        {(snapshot.status === 'idle' || snapshot.status === 'initializing') && 'Starting…'}
        {snapshot.status === 'failed' && 'The app could not start.'}
        {snapshot.status === 'signedOut' && 'You are signed out.'}
        {snapshot.status === 'choosingProvider' && 'Choose your TV provider.'}
        {snapshot.status === 'signingIn' &&
          'Signing in… If you left your provider’s page early, sign in again or cancel.'}
        {snapshot.status === 'navigating' && `Taking you to ${snapshot.provider.displayName}…`}
        {snapshot.status === 'awaitingSecondScreen' && 'Enter this code on your phone.'}
        {snapshot.status === 'signedIn' && `You are signed in with ${snapshot.provider.displayName}.`}
        {snapshot.status === 'signingOut' && 'Signing out…'}
      </p>
      {snapshot.status === 'choosingProvider' && (
        <Picker providers={snapshot.providers} pick={tv.setSelectedProvider} />
      )}
      {snapshot.status === 'awaitingSecondScreen' && <code>{snapshot.code}</code>}
      {seconds !== undefined && <p role="timer">It is good for {Math.ceil(seconds / 60)} min.</p>}
      {snapshot.status === 'failed' && <button onClick={() => tv.setRequestor('EXAMPLE')}>Try again</button>}
      {['signedOut', 'signingIn', 'navigating'].includes(snapshot.status) && (
        <button onClick={() => tv.getAuthentication()}>Sign in</button>
      )}
      {['choosingProvider', 'signingIn', 'navigating', 'awaitingSecondScreen'].includes(snapshot.status) && (
        <button onClick={() => tv.setSelectedProvider(null)}>Cancel</button>
      )}
      {/* A logout that came back to a watch page would ask for a login at once. */}
      {snapshot.status === 'signedIn' && (
        <Link to="/" onClick={() => tv.logout()}>
          Sign out
        </Link>
      )}
      <p role="alert">{viewerMessage(snapshot)}</p>
    </header>
  )
}

function Picker({ providers, pick }: { providers: readonly Provider[]; pick(id: string): void }) {
  const [text, setText] = useState('')
  return (
    <search>
      <input
        type="search"
        aria-label="Search providers"
        placeholder="Search"
        autoFocus
        onChange={(event) => setText(event.target.value)}
      />
      <ul>
        {searchProviders(providers, text).map(({ id, displayName }) => (
          <li key={id}>
            <button onClick={() => pick(id)}>{displayName}</button>
          </li>
        ))}
      </ul>
    </search>
  )
}
