import { assign, setup } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, required, withEvent } from '../chart-parts.ts'
import { lazyActors } from '../first-use.ts'
import { buildProviderPage, type ProviderWindow } from './provider-page.ts'

/** What a logout needs of the page and its client. */
export interface LogoutWindowPorts {
  isFramed(): boolean
  leaveThisTab(url: string): void
  /** Rejects when the frame may not. */
  leaveTopWindow(url: string): Promise<void>
  explainNoWindow(): void
  /** Tells the client to wait no longer for the provider's page. */
  endWait(): void
  /** Not when the page has gone straight on to another login, nor where the browser would show its error page. */
  mayReload(): boolean
  reload(): void
}

interface Request {
  type: 'logout.asked'
  /** A hidden iframe, or the popup of a framed page. */
  window?: ProviderWindow
  /** Pages for Adobe's SDKs count on a new page load, also where the provider has no logout page. */
  expectsReload: boolean
}

interface Navigation {
  type: 'navigation.needed'
  url: string
}

/** What the logout-window machine remembers. */
export interface LogoutWindowContext {
  ports: LogoutWindowPorts
  window?: ProviderWindow
  expectsReload?: boolean
  url?: string
}

/** Puts a logout on a page of Adobe's SDK: the provider's page, and the new page load that follows it. */
export function buildLogoutWindow() {
  return setup({
    types: {} as {
      input: { ports: LogoutWindowPorts }
      context: LogoutWindowContext
      events: Request | Navigation | { type: 'logout.ended' } | { type: 'page.restored' }
    },
    actors: lazyActors({
      leaveTopWindow: step(({ ports, url }: LogoutWindowContext) => ports.leaveTopWindow(required(url))),
      providerPage: buildProviderPage,
    }),
    guards: {
      hasWindow: ({ context }) => !!context.window,
      isFramed: ({ context }) => context.ports.isFramed(),
      needsReload: ({ context }) => !!context.expectsReload && context.ports.mayReload(),
    },
    actions: {
      keepRequest: assign((_, { window, expectsReload }: Request) => ({ window, expectsReload })),
      keepUrl: assign((_, { url }: Navigation) => ({ url })),
      closeWindow: ({ context }) => context.window?.close(),
      forgetWindow: assign({ window: undefined }),
      leaveThisTab: ({ context }) => context.ports.leaveThisTab(required(context.url)),
      explainNoWindow: ({ context }) => context.ports.explainNoWindow(),
      endWait: ({ context }) => context.ports.endWait(),
      reload: ({ context }) => context.ports.reload(),
    },
    delays: { nextTask: 0 },
  }).createMachine({
    id: 'logout-window',
    context: ({ input }) => input,
    initial: 'idle',
    states: {
      idle: {
        on: {
          'logout.asked': { target: 'loggingOut', actions: withEvent('keepRequest') },
          // A logout that an earlier page load asked for must not take this page away.
          'navigation.needed': { actions: 'endWait' },
        },
      },
      loggingOut: {
        exit: ['closeWindow', 'forgetWindow'],
        on: { 'logout.ended': 'lettingPageHear' },
        initial: 'tellingService',
        states: {
          tellingService: { on: { 'navigation.needed': { target: 'opening', actions: withEvent('keepUrl') } } },
          opening: {
            always: [
              { guard: 'hasWindow', target: 'inWindow' },
              { guard: 'isFramed', target: 'inTopWindow' },
              { target: 'inThisTab' },
            ],
          },
          inWindow: {
            invoke: {
              src: 'providerPage',
              input: ({ context }) => ({ window: required(context.window), url: required(context.url) }),
              onDone: 'ending',
            },
          },
          inThisTab: {
            entry: 'leaveThisTab',
            on: { 'page.restored': { actions: 'endWait' }, 'logout.ended': '#logout-window.idle' },
          },
          inTopWindow: {
            invoke: {
              src: 'leaveTopWindow',
              input: fromContext,
              onError: { target: 'ending', actions: 'explainNoWindow' },
            },
            on: { 'page.restored': { actions: 'endWait' }, 'logout.ended': '#logout-window.idle' },
          },
          ending: { entry: 'endWait' },
        },
      },
      lettingPageHear: {
        on: {
          'logout.asked': { target: 'loggingOut', actions: withEvent('keepRequest') },
          'navigation.needed': { actions: 'endWait' },
        },
        after: { nextTask: [{ guard: 'needsReload', target: 'idle', actions: 'reload' }, { target: 'idle' }] },
      },
    },
  })
}
