import { checkValue, TEXT } from '../client/options.ts'
import type { AccessEnabler } from '../client/types.ts'
import { listen } from './listen.ts'

/**
 * Starts the client, and keeps it in step with the page: the return from a login, the foreground, Back, and a network
 * that comes back after a failed launch. Failures show in the snapshot. Where there is no page, it only launches.
 *
 * @returns The function that detaches. The client goes on.
 * @example
 * attachToPage(tv, { requestorId: 'EXAMPLE' })
 */
export function attachToPage(
  client: Pick<AccessEnabler, 'setRequestor' | 'handleExternalURL' | 'getSnapshot' | 'subscribe'>,
  options: { requestorId: string },
): () => void {
  const requestorId = options?.requestorId
  checkValue('requestorId', requestorId, TEXT)
  const status = (): string => client.getSnapshot().status
  const launch = (): void => void client.setRequestor(requestorId)
  const handUrl = (): void => void (globalThis.location && client.handleExternalURL(location.href))

  // A page that is about to leave for the provider has not come back from there.
  const isLeaving = status() === 'navigating' || status() === 'signingOut'
  if (status() !== 'signingOut') launch()
  if (!isLeaving) handUrl()

  let hasFailed = false
  const stops = [
    // A launch that fails takes the URL with it, so whoever tries again needs it anew.
    client.subscribe((snapshot) => {
      if (hasFailed && snapshot.status !== 'failed') handUrl()
      hasFailed = snapshot.status === 'failed'
    }),
    // Meanwhile the viewer may have finished a login elsewhere, such as in the provider's app.
    listen(globalThis.document, { visibilitychange: () => document.hidden || launch() }),
    listen(globalThis, {
      online: () => hasFailed && launch(),
      pageshow(event) {
        // Back has restored this page as it was, still on its way to the provider. It is treated as one that loads anew.
        if (!(event as PageTransitionEvent).persisted) return
        launch()
        handUrl()
      },
    }),
  ]
  return () => stops.forEach((stop) => stop())
}
