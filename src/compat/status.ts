import { buildPageStatus, type Telling } from '../../machines/drop-in/page-status.ts'
import type { PageCall } from '../../machines/drop-in/statuses.ts'
import type { CallbackErrorCode, Snapshot } from '../index.ts'
import type { Page } from './page.ts'
import { isLoggingIn, signedInProviderId } from './snapshots.ts'
import { trackAuthentication } from './tracking.ts'
import type { AdobeErrorEvent } from './types.ts'

/** Joins the `page-status` chart to the page. */
export interface StatusReporter {
  onStatus(value: 1 | 0, errorCode: CallbackErrorCode, event: AdobeErrorEvent | undefined): void
  onSnapshot(snapshot: Snapshot): void
  /** Runs a call of the page, which one status may answer. */
  ask(method: PageCall['method'], call: () => Promise<unknown>): Promise<unknown>
  /** Runs a page load's start. */
  launch<Value>(work: () => Promise<Value>): Promise<Value>
  onLastLogoutFinished(): void
  stop(): void
}

export interface StatusReporterInput {
  page: Page
  getSnapshot(): Snapshot
  tellsUnasked: boolean
  resumePlays(): void
}

export function createStatusReporter(input: StatusReporterInput): StatusReporter {
  const { page, getSnapshot, tellsUnasked, resumePlays } = input

  function tell({ value, errorCode, emitEvent, wasCached, isDeadEnd }: Telling): void {
    emitEvent?.()
    // Pages choose their resource by the provider in the tracking data, and authorize it on the status.
    trackAuthentication(page, value === 1, value === 1 ? signedInProviderId(getSnapshot()) : '', wasCached)
    page.answer(isDeadEnd ? 'deadEnd' : undefined, () => page.call('setAuthenticationStatus', value, errorCode))
  }
  const { send, stop } = page.start(buildPageStatus, { ports: { tell, resumePlays }, tellsUnasked })

  return {
    onStatus(value, errorCode, event) {
      const emitEvent = event && (() => page.emit(event))
      send({ type: 'status.given', status: { value, errorCode, emitEvent, isDuringLogin: isLoggingIn(getSnapshot()) } })
    },
    onSnapshot(snapshot) {
      if (isLoggingIn(snapshot)) send({ type: 'login.stepped' })
      if (snapshot.status === 'choosingProvider') send({ type: 'picker.shown' })
    },
    ask(method, work) {
      const call = { method }
      send({ type: 'call.made', call })
      return work().finally(() => send({ type: 'call.ended', call }))
    },
    launch(work) {
      send({ type: 'launch.began' })
      return work().finally(() => send({ type: 'launch.ended' }))
    },
    onLastLogoutFinished: () => send({ type: 'lastLogout.finished' }),
    stop,
  }
}
