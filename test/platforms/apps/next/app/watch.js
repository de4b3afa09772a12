'use client'
import { useEffect, useState, useSyncExternalStore } from 'react'
import { createAccessEnabler } from 'tve-enabler'

const ON_THE_SERVER = { status: 'idle' }
const delegate = { navigateToUrl: (url) => location.assign(url) }

export function Watch({ settings }) {
  const [tv] = useState(() => createAccessEnabler({ ...settings, delegate }))
  const snapshot = useSyncExternalStore(tv.subscribe, tv.getSnapshot, () => ON_THE_SERVER)
  const [verdict, setVerdict] = useState()
  useEffect(() => {
    tv.setRequestor('EXAMPLE')
    tv.handleExternalURL(location.href)
    play(tv.resumeAuthorization())
  }, [tv])

  async function play(authorizing) {
    const authorization = await authorizing
    if (!authorization) return
    const response = await fetch('/api/verify', { method: 'POST', body: authorization.mediaToken })
    setVerdict(await response.text())
  }

  return (
    <main data-status={snapshot.status}>
      <button onClick={() => play(tv.getAuthorization('news'))}>Play</button>
      <button onClick={() => tv.logout()}>Sign out</button>
      {snapshot.providers?.map(({ id, displayName }) => (
        <button key={id} onClick={() => tv.setSelectedProvider(id)}>
          {displayName}
        </button>
      ))}
      <output>{verdict}</output>
    </main>
  )
}
