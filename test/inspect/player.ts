import { and, assign, fromPromise, not, or, setup, stateIn } from 'xstate'

/** A machine with one of everything that a chart can show. */
export const player = setup({
  actors: { load: fromPromise(async () => 'loaded'), report: fromPromise(() => new Promise(() => {})) },
  guards: { isOnline: () => true, isExpired: () => false, isCached: () => false },
  actions: { count: assign({ attempts: ({ context }) => context.attempts + 1 }), announce: () => {} },
  delays: { patience: 5000 },
}).createMachine({
  id: 'player',
  context: { attempts: 0 },
  initial: 'idle',
  on: { reset: '.idle', 'debug.*': { actions: 'count' } },
  states: {
    idle: { on: { play: 'deciding', resume: 'playing.sound.last' } },
    deciding: {
      always: [
        { guard: 'isCached', target: 'playing' },
        { guard: and(['isOnline', not(or(['isExpired', 'isCached']))]), target: 'loading' },
        { target: 'failed' },
      ],
    },
    loading: {
      initial: 'fetching',
      onDone: 'playing',
      on: { restart: '.fetching' },
      states: {
        fetching: {
          entry: 'announce',
          invoke: { src: 'load', onDone: 'ready', onError: 'waiting' },
          after: { patience: '#player.failed' },
        },
        waiting: { after: { 250: 'fetching' }, on: { nudge: { target: 'waiting', reenter: true } } },
        ready: { type: 'final' },
      },
    },
    playing: {
      type: 'parallel',
      invoke: { src: 'report' },
      on: { stop: 'idle', end: 'ended', crash: 'failed', '*': { actions: 'count' } },
      states: {
        picture: {
          initial: 'moving',
          states: {
            moving: { on: { pause: 'paused' } },
            paused: { on: { play: 'moving', rewind: '#player.playing' } },
          },
        },
        sound: {
          initial: 'audible',
          states: {
            audible: { on: { mute: { guard: not(stateIn('#player.playing.picture.paused')), target: 'muted' } } },
            muted: { on: { mute: 'audible' } },
            last: { type: 'history' },
          },
        },
      },
    },
    failed: { on: { play: 'deciding', retry: 'deciding' } },
    ended: { type: 'final' },
  },
})
