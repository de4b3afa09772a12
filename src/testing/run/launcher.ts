import type { JourneyFacts } from '../model/facts.ts'
import type { ClientOptions, Settings } from '../settings.ts'
import type { App } from './app.ts'
import { clientOf } from './client.ts'
import { GATEWAY_PATH } from './gateway.ts'
import { createOtherTab, type OtherTab } from './other-tab.ts'
import { rememberAddress } from './page.ts'
import type { Stage } from './stage.ts'

/** Starts the app, the phone and the other tab of one run, each with its options. */
export interface Launcher {
  launch(start?: { url?: string; isReload?: boolean }): Promise<void>
  launchPhone(): Promise<void>
  readonly otherTab: OtherTab
  close(): Promise<void>
}

export function createLauncher(settings: Settings, app: App, stage: Stage, facts: () => JourneyFacts): Launcher {
  const { flow, parts, gateway, serve } = settings
  const { requestorId } = settings.names
  const { sandbox } = stage
  const connection = { baseUrl: sandbox.baseUrl, softwareStatement: sandbox.softwareStatement }
  const common: ClientOptions = {
    ...(gateway ? { gatewayUrl: sandbox.baseUrl + GATEWAY_PATH } : connection),
    flow,
    ...(parts.includes('promotionalPass') && { tempPassIdentity: { email: 'viewer-hash' } }),
  }
  const goHome = parts.includes('watchPage') && !serve ? rememberAddress() : () => {}

  return {
    launch({ url, isReload = false } = {}) {
      // A page that unloads runs no cleanup. One that is unmounted does, and would abort the play that waits.
      stage.cutOff()
      return app.launch(() => {
        if (!isReload) goHome()
        const options = { ...common, ...stage.appOptions(facts) }
        return {
          options,
          createClient: (own) => clientOf({ ...options, ...own }),
          ...(parts.includes('concurrency') && { concurrency: stage.concurrency() }),
          requestorId,
          url,
          isReload,
          now: stage.now(),
          sandbox,
        }
      })
    },
    launchPhone: () => app.launchPhone({ options: { ...connection, requestorId, ...stage.phoneOptions() }, sandbox }),
    otherTab: createOtherTab(() => clientOf({ ...common, ...stage.tabOptions() }), requestorId, stage),
    close: () => app.close().finally(goHome),
  }
}
