import { fromCallback, setup, type EventObject } from 'xstate'
import { fromContext } from '../chart-parts.ts'

const BLANK_LOOK_INTERVAL_MS = 10
/** For an engine that keeps the same document when it loads `about:blank`. */
const BLANK_TIMEOUT_MS = 3000
const RETURN_LOOK_INTERVAL_MS = 100

/** A popup or an iframe for a provider's page. */
export interface ProviderWindow {
  /** Equal in two handles of one window. */
  readonly id: unknown
  isClosed(): boolean
  /** Stands for the document that it shows. Absent where no other page can be on its way there unseen. */
  shownDocument(): unknown
  load(url: string): void
  /** Its URL, once it is back from the provider. */
  returnedUrl(): string | undefined
  /** Calls `listener` when the page in it says that it is back. Returns the function that stops listening. */
  onCall(listener: () => void): () => void
  focus(): void
  /** With `keepsFrame`, an iframe is left for the page to remove. */
  close(keepsFrame?: boolean): void
}

/** The page to show, and where. */
export interface ProviderPageInput {
  window: ProviderWindow
  url: string
}

/** What the provider-page machine remembers. */
export interface ProviderPageContext extends ProviderPageInput {
  firstDocument: unknown
}

/** How a visit to the provider's page ends. It has no `returnedUrl` if the window was closed. */
export interface ProviderPageResult {
  returnedUrl?: string
}

/** Shows a provider's page in a popup or an iframe, until that window comes back or is closed. */
export function buildProviderPage() {
  return setup({
    types: {} as {
      input: ProviderPageInput
      context: ProviderPageContext
      events: { type: 'window.called' }
      output: ProviderPageResult
    },
    actors: {
      // A tab that has been hidden behind a long login runs its timers once a minute, so the window also calls in.
      listenToWindow: fromCallback<EventObject, ProviderPageInput>(({ input, sendBack }) =>
        input.window.onCall(() => sendBack({ type: 'window.called' })),
      ),
    },
    guards: {
      mayLoseUrl: ({ context }) => !!context.firstDocument,
      isClosed: ({ context }) => context.window.isClosed(),
      hasNewDocument: ({ context }) => context.window.shownDocument() !== context.firstDocument,
      hasReturned: ({ context }) => !!context.window.returnedUrl(),
    },
    actions: {
      loadBlankPage: ({ context }) => context.window.load('about:blank'),
      loadProviderPage: ({ context }) => context.window.load(context.url),
    },
    delays: {
      blankLookInterval: BLANK_LOOK_INTERVAL_MS,
      blankTimeout: BLANK_TIMEOUT_MS,
      returnLookInterval: RETURN_LOOK_INTERVAL_MS,
    },
  }).createMachine({
    id: 'provider-page',
    context: ({ input }) => ({ ...input, firstDocument: input.window.shownDocument() }),
    output: ({ context }) => ({ returnedUrl: context.window.returnedUrl() }),
    initial: 'starting',
    states: {
      starting: { always: [{ guard: 'mayLoseUrl', target: 'goingBlank' }, { target: 'showing' }] },
      // Chromium silently drops a navigation that starts just as a page of another site replaces the window's document,
      // and Adobe's samples open their window on such a page. No script can see that page coming. So the window is sent
      // to `about:blank`, and either that or the coming page ends the wait.
      goingBlank: {
        entry: 'loadBlankPage',
        after: { blankTimeout: 'showing' },
        always: [
          { guard: 'isClosed', target: 'done' },
          { guard: 'hasNewDocument', target: 'showing' },
        ],
        initial: 'waiting',
        states: { waiting: { after: { blankLookInterval: { target: 'waiting', reenter: true } } } },
      },
      showing: {
        entry: 'loadProviderPage',
        invoke: { src: 'listenToWindow', input: fromContext },
        on: { 'window.called': { guard: 'hasReturned', target: 'done' } },
        initial: 'waiting',
        states: {
          waiting: {
            after: {
              returnLookInterval: [
                { guard: 'hasReturned', target: '#provider-page.done' },
                { guard: 'isClosed', target: '#provider-page.done' },
                { target: 'waiting', reenter: true },
              ],
            },
          },
        },
      },
      done: { type: 'final' },
    },
  })
}
