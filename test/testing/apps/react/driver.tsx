import { cleanup, render } from '@testing-library/react'
import { button, padlocksFit, press, shows, video } from '../page.ts'

export const driverOf = ({ App }) => ({
  launch: ({ createClient, options, url }) => render(<App tv={createClient()} clock={options.clock} url={url} />),
  close: () => [cleanup(), document.body.replaceChildren()],
  do: {
    retry: () => press('Try again'),
    signIn: () => press('Sign in'),
    signInAgain: () => press('Sign in'),
    pickProvider: ({ provider }) => press(provider.displayName),
    changeProvider: () => press('Change provider'),
    cancel: () => press('Cancel'),
    play: ({ resource }) => press(`Watch ${resource}`),
    stop: () => press('Home'),
    signOut: () => press('Sign out'),
  },
  see: {
    unavailable: () => shows('We cannot start'),
    signedOut: () => button('Sign in'),
    picker: () => shows('Choose your provider', '[role=dialog]'),
    providerLogin: ({ url }) => location.href === url,
    providerLogout: ({ url }) => location.href === url,
    signedIn: ({ provider }) => shows(`Watching with ${provider.displayName}`),
    playing: ({ resource, mediaToken }) => video()?.title === resource && video().getAttribute('src') === mediaToken,
    denied: () => shows(/subscription|package/, '[role=alert]'),
    unreachable: () => shows(/cannot connect|busy|not finished/, '[role=alert]'),
    loginFailed: () => shows('not finished', '[role=alert]'),
    stopped: () => !video(),
    waiting: () => document.querySelector('progress') && !shows(/^Sign in$/, 'button'),
    idle: () => !document.querySelector('progress'),
    noError: () => !shows('', '[role=alert]'),
    padlocks: ({ channels }) => padlocksFit(channels),
  },
})
