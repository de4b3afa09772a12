import { assign, setup } from 'xstate'

const LOOKUP_INTERVAL_MS = 50
const MAX_LOOKUPS = 200

/** What the page-load machine needs of the page. */
export interface PageLoadInput {
  ports: { isParsed(): boolean; hasCallback(): boolean; announce(): void }
}

/** What the page-load machine remembers. */
export interface PageLoadContext extends PageLoadInput {
  lookups: number
}

/** Calls `entitlementLoaded`, which pages define in a later script, in an `onload`, or in a bundle that is still loading. */
export function buildPageLoad() {
  return setup({
    types: {} as { input: PageLoadInput; context: PageLoadContext; events: { type: 'document.parsed' } },
    guards: {
      isParsed: ({ context }) => context.ports.isParsed(),
      hasCallback: ({ context }) => context.ports.hasCallback(),
      mayLookAgain: ({ context }) => context.lookups < MAX_LOOKUPS,
    },
    actions: {
      announce: ({ context }) => context.ports.announce(),
      countLookup: assign(({ context }) => ({ lookups: context.lookups + 1 })),
    },
    delays: { lookupInterval: ({ context }) => (context.lookups ? LOOKUP_INTERVAL_MS : 0) },
  }).createMachine({
    id: 'page-load',
    context: ({ input }) => ({ ...input, lookups: 0 }),
    initial: 'parsing',
    states: {
      parsing: { always: { guard: 'isParsed', target: 'looking' }, on: { 'document.parsed': 'looking' } },
      looking: {
        after: {
          lookupInterval: [
            { guard: 'hasCallback', target: 'done', actions: 'announce' },
            { guard: 'mayLookAgain', target: 'looking', reenter: true, actions: 'countLookup' },
            { target: 'done' },
          ],
        },
      },
      done: { type: 'final' },
    },
  })
}
