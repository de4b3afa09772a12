import type { Snapshot } from '../../index.ts'
import type { RemoteAccessEnabler } from '../../remote/index.ts'
import type { Stage } from './stage.ts'

const TICK_MS = 100
const MAX_TICKS = 600

/** Another tab of the app: a client of the same kind on the same storage, which is closed when its work is done. */
export interface OtherTab {
  logIn(providerId: string): Promise<void>
  logOut(): Promise<void>
}

export function createOtherTab(open: () => RemoteAccessEnabler, requestorId: string, stage: Stage): OtherTab {
  const { sandbox } = stage

  /** Lets time run until `answer` says that the tab has what it came for. */
  async function visit(
    begin: (tv: RemoteAccessEnabler) => Promise<unknown>,
    answer: (snapshot: Snapshot, tv: RemoteAccessEnabler) => unknown,
  ): Promise<void> {
    const tv = open()
    let outcome: { error?: unknown } | undefined
    let answered: string | undefined
    tv.setRequestor(requestorId)
    begin(tv).then(
      () => (outcome = {}),
      (error: unknown) => (outcome = { error }),
    )
    try {
      for (let tick = 0; !outcome && tick < MAX_TICKS; tick++) {
        await stage.skip(tick && TICK_MS)
        const snapshot = tv.getSnapshot()
        const screen = `${snapshot.status} ${'url' in snapshot}`
        if (screen !== answered) answer(snapshot, tv)
        answered = screen
      }
    } finally {
      tv.stop()
    }
    if (!outcome || outcome.error) throw new Error(`The kit's other tab failed: ${outcome?.error ?? 'it hung'}`)
  }

  return {
    logIn: (providerId) =>
      visit(
        (tv) => tv.getAuthentication(),
        (snapshot, tv) => {
          if (snapshot.status === 'choosingProvider') tv.setSelectedProvider(providerId)
          if (snapshot.status === 'navigating') tv.handleExternalURL(sandbox.login(snapshot.url))
          if (snapshot.status === 'awaitingSecondScreen') sandbox.activate(snapshot.code)
        },
      ),
    logOut: () =>
      visit(
        (tv) => tv.logout(),
        (snapshot, tv) =>
          snapshot.status === 'signingOut' && snapshot.url && tv.handleExternalURL(sandbox.finishLogout(snapshot.url)),
      ),
  }
}
