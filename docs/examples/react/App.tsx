import { useEffect, useState } from 'react'
import type { AccessEnabler } from 'tve-enabler'
import { launch } from '../common/client.ts'
import { canCancel, canSignIn, headline } from '../common/view.ts'
import { Guide } from './Guide.tsx'
import { useSnapshot } from './use-snapshot.ts'

export function App({ tv }: { tv: AccessEnabler }) {
  const snapshot = useSnapshot(tv)
  const [outcome, setOutcome] = useState('')
  useEffect(() => launch(tv, setOutcome), [tv])

  return (
    <main data-status={snapshot.status}>
      <h1>Example TV</h1>
      <p role="status">{headline(snapshot)}</p>
      {snapshot.status === 'choosingProvider' && (
        <ul>
          {snapshot.providers.map(({ id, displayName }) => (
            <li key={id}>
              <button onClick={() => tv.setSelectedProvider(id)}>{displayName}</button>
            </li>
          ))}
        </ul>
      )}
      {snapshot.status === 'awaitingSecondScreen' && <code>{snapshot.code}</code>}
      {snapshot.status === 'failed' && <button onClick={() => launch(tv, setOutcome)}>Try again</button>}
      {canSignIn(snapshot) && <button onClick={() => tv.getAuthentication()}>Sign in</button>}
      {canCancel(snapshot) && <button onClick={() => tv.setSelectedProvider(null)}>Cancel</button>}
      {snapshot.status === 'signedIn' && <button onClick={() => tv.logout()}>Sign out</button>}
      <Guide tv={tv} outcome={outcome} setOutcome={setOutcome} />
    </main>
  )
}
