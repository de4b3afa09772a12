import { button, padlocksFit, shows, video } from '../page.ts'

const send = (key, target) => target.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }))
const ok = (label) => send('Enter', button(label))
const back = () => send('Escape', document.querySelector('main'))

export const driverOf = ({ startApp }) => ({
  launch: ({ createClient, options: { clock, inspect }, concurrency }) =>
    startApp(document.body, createClient(), { clock, inspect, concurrency }),
  close: ({ app: end }) => end(),
  do: {
    retry: () => ok('Try again'),
    signIn: () => ok('Sign in'),
    pickProvider: ({ provider }) => ok(provider.displayName),
    changeProvider: () => ok('Change provider'),
    cancel: back,
    play: ({ resource }) => ok(`Play ${resource}`),
    stop: back,
    takeOver: () => ok('Watch here'),
    signOut: () => ok('Sign out'),
  },
  see: {
    unavailable: () => shows('We cannot start'),
    signedOut: () => button('Sign in'),
    picker: () => shows('Choose your provider'),
    code: ({ code }) => shows(`Enter ${code}`),
    signedIn: ({ provider, outcome }) => outcome === 'blocked' || shows(`Watching with ${provider.displayName}`),
    playing: ({ resource, mediaToken }) => video()?.title === resource && video().getAttribute('src') === mediaToken,
    denied: () => shows(/subscription|package/, '.notice'),
    unreachable: () => shows(/cannot connect|busy/, '.notice'),
    codeExpired: () => shows(/has run out|has expired/, '.notice'),
    blocked: () => shows('as many devices', '.notice'),
    takenOver: () => shows('another device', '.notice'),
    stopped: () => !video(),
    waiting: () => document.querySelector('progress'),
    idle: () => !document.querySelector('progress'),
    noError: () => !shows('', '.notice'),
    padlocks: ({ channels }) => padlocksFit(channels),
  },
})
