import { assign, setup, type SnapshotFrom } from 'xstate'
import { step } from '../actors.ts'
import { fromContext, required, withEvent, withOutput } from '../chart-parts.ts'
import { lazyActors } from '../first-use.ts'
import { buildProviderPage, type ProviderPageResult, type ProviderWindow } from './provider-page.ts'

/** What a login needs of the page and its client. */
export interface LoginWindowPorts {
  showPicker(): void
  hidePicker(): void
  /** The viewer came to this page load with Back, from the provider's page. */
  hasTurnedBack(): boolean
  /** Whether the provider that the client has chosen logs in through a popup or an iframe. */
  needsWindow(): Promise<boolean>
  isFramed(): boolean
  leaveThisTab(url: string): void
  /** Rejects when the frame may not. */
  leaveTopWindow(url: string): Promise<void>
  explainNoWindow(): void
  /** Whether the page stays as it is when the window comes back. */
  endsInPlace(): boolean
  finishInPlace(returnedUrl: string): void
  finishAfterReload(returnedUrl: string): void
  cancelLogin(): void
}

/** What the login-window machine remembers. */
export interface LoginWindowContext {
  ports: LoginWindowPorts
  window?: ProviderWindow
  url?: string
}

/** A browser allows a popup only during the viewer's click, so the window comes with the choice. */
interface Choice {
  type: 'provider.chosen'
  window?: ProviderWindow
  /** The page has just made a new iframe, and would take `destroyIFrame` to mean that one. */
  hasNewFrame: boolean
}

interface Navigation {
  type: 'navigation.needed'
  url: string
}

/** Puts a login on a page of Adobe's SDK: the picker, then the provider's page in a window, this tab or the top window. */
export function buildLoginWindow() {
  return setup({
    types: {} as {
      input: { ports: LoginWindowPorts }
      context: LoginWindowContext
      events: Choice | Navigation | { type: 'picker.needed' } | { type: 'cancel.asked' } | { type: 'login.ended' }
      tags: 'outOfSight'
    },
    actors: lazyActors({
      askIfWindowIsNeeded: step(({ ports }: LoginWindowContext) => ports.needsWindow()),
      leaveTopWindow: step(({ ports, url }: LoginWindowContext) => ports.leaveTopWindow(required(url))),
      providerPage: buildProviderPage,
    }),
    guards: {
      hasTurnedBack: ({ context }) => context.ports.hasTurnedBack(),
      needsWindow: (_, isNeeded: boolean) => isNeeded,
      isWindowClosed: ({ context }) => !!context.window?.isClosed(),
      hasWindow: ({ context }) => !!context.window,
      isFramed: ({ context }) => context.ports.isFramed(),
      isSameUrl: ({ context }, { url }: Navigation) => url === context.url,
      wasClosed: (_, { returnedUrl }: ProviderPageResult) => !returnedUrl,
      endsInPlace: ({ context }) => context.ports.endsInPlace(),
    },
    actions: {
      showPicker: ({ context }) => context.ports.showPicker(),
      hidePicker: ({ context }) => context.ports.hidePicker(),
      closeEarlierWindow: ({ context }, { window, hasNewFrame }: Choice) => {
        if (context.window?.id !== window?.id) context.window?.close(hasNewFrame)
      },
      keepWindow: assign((_, { window }: Choice) => ({ window })),
      keepUrl: assign((_, { url }: Navigation) => ({ url })),
      focusWindow: ({ context }) => context.window?.focus(),
      closeWindow: ({ context }) => context.window?.close(),
      closeAllButFrame: ({ context }) => context.window?.close(true),
      forgetWindow: assign({ window: undefined }),
      leaveThisTab: ({ context }) => context.ports.leaveThisTab(required(context.url)),
      explainNoWindow: ({ context }) => context.ports.explainNoWindow(),
      finishInPlace: ({ context }, { returnedUrl }: ProviderPageResult) =>
        context.ports.finishInPlace(required(returnedUrl)),
      finishAfterReload: ({ context }, { returnedUrl }: ProviderPageResult) =>
        context.ports.finishAfterReload(required(returnedUrl)),
      cancelLogin: ({ context }) => context.ports.cancelLogin(),
    },
  }).createMachine({
    id: 'login-window',
    context: ({ input }) => input,
    on: {
      'picker.needed': { actions: 'showPicker' },
      'provider.chosen': {
        target: '.chosen',
        actions: ['hidePicker', withEvent('closeEarlierWindow'), withEvent('keepWindow')],
      },
      // The client names its page again when the viewer asks again. Where no window shows it, they have given it up.
      'navigation.needed': { target: '.abandoned', actions: 'showPicker' },
      'cancel.asked': { target: '.idle', actions: ['closeAllButFrame', 'cancelLogin'] },
      'login.ended': { target: '.idle', actions: ['hidePicker', 'closeWindow'] },
    },
    initial: 'idle',
    states: {
      idle: {
        entry: 'forgetWindow',
        on: {
          // The client chose the provider of the last login. A page that logs in as it loads would undo each Back.
          'navigation.needed': [
            { guard: 'hasTurnedBack', target: 'abandoned', actions: 'showPicker' },
            { target: 'checkingLastProvider', actions: withEvent('keepUrl') },
          ],
        },
      },
      checkingLastProvider: {
        invoke: {
          src: 'askIfWindowIsNeeded',
          input: fromContext,
          // Only a choice in the picker lets the page open a window.
          onDone: [
            { guard: withOutput('needsWindow'), target: 'abandoned', actions: 'showPicker' },
            { target: 'opening' },
          ],
          onError: 'idle',
        },
      },
      chosen: { on: { 'navigation.needed': { target: 'opening', actions: withEvent('keepUrl') } } },
      opening: {
        always: [
          { guard: 'isWindowClosed', target: 'abandoned', actions: 'showPicker' },
          { guard: 'hasWindow', target: 'inWindow' },
          // Providers forbid their pages in another site's frame.
          { guard: 'isFramed', target: 'inTopWindow' },
          { target: 'inThisTab' },
        ],
      },
      inWindow: {
        invoke: {
          src: 'providerPage',
          input: ({ context }) => ({ window: required(context.window), url: required(context.url) }),
          onDone: [
            { guard: withOutput('wasClosed'), target: 'abandoned' },
            { guard: 'endsInPlace', target: 'returned', actions: ['closeWindow', withOutput('finishInPlace')] },
            { target: 'returned', actions: ['closeWindow', withOutput('finishAfterReload')] },
          ],
        },
        on: {
          'navigation.needed': [
            { guard: 'isWindowClosed', target: 'abandoned', actions: 'showPicker' },
            { guard: withEvent('isSameUrl'), actions: 'focusWindow' },
            { target: 'opening', actions: withEvent('keepUrl') },
          ],
        },
      },
      inThisTab: { tags: 'outOfSight', entry: 'leaveThisTab' },
      inTopWindow: {
        tags: 'outOfSight',
        invoke: {
          src: 'leaveTopWindow',
          input: fromContext,
          onError: { target: 'idle', actions: ['explainNoWindow', 'cancelLogin'] },
        },
      },
      returned: {
        entry: 'forgetWindow',
        on: {
          // The page takes our closing of the popup for the viewer's.
          'cancel.asked': {},
          'picker.needed': { target: 'abandoned', actions: 'showPicker' },
        },
      },
      abandoned: { tags: 'outOfSight' },
    },
  })
}

/** For a page that the viewer is using: they have closed the provider's window, or come back from its page with Back. */
export const wasAbandoned = (snapshot: SnapshotFrom<ReturnType<typeof buildLoginWindow>>): boolean =>
  snapshot.hasTag('outOfSight') || (snapshot.matches('inWindow') && !!snapshot.context.window?.isClosed())
