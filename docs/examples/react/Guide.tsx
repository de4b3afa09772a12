import { useSelector } from '@xstate/react'
import type { AccessEnabler } from 'tve-enabler'
import { play, RESOURCES } from '../common/client.ts'

interface Props {
  tv: AccessEnabler
  outcome: string
  setOutcome(line: string): void
}

/** Reads the same snapshot as `useSnapshot`, the way an app that already uses XState would. */
export function Guide({ tv, outcome, setOutcome }: Props) {
  const snapshot = useSelector(tv.actor, (s) => s.context.snapshot)
  return (
    <section>
      <h2>{snapshot.status === 'signedIn' ? 'Watch' : 'Sign in to watch'}</h2>
      {RESOURCES.map((resource) => (
        <button
          key={resource}
          onClick={() => {
            setOutcome('')
            play(tv, resource).then(setOutcome)
          }}
        >
          Play {resource}
        </button>
      ))}
      <p role="log">{outcome}</p>
    </section>
  )
}
