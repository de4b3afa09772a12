import { button, padlocksFit, press, shows, video } from '../page.ts'

export const driverOf = ({ mountApp }) => ({
  launch({ createClient, options, url, isFirst }) {
    if (isFirst) localStorage.clear()
    location.href = url ?? 'https://example.tv/home'
    return mountApp(document.body, createClient(), options.clock)
  },
  close: ({ app: unmount }) => unmount(),
  do: {
    retry: () => press('Try again'),
    foreground: () => document.dispatchEvent(new Event('visibilitychange')),
    signIn: () => press('Sign in'),
    pickProvider: ({ provider }) => press(provider.displayName),
    changeProvider: () => press('Change provider'),
    cancel: () => press('Cancel'),
    play: ({ resource }) => press(`Play ${resource}`),
    stop: () => press('Stop'),
    signOut: () => press('Sign out'),
  },
  see: {
    unavailable: () => shows('We cannot start'),
    signedOut: () => button('Sign in'),
    picker: () => shows('Choose your provider'),
    providerLogin: ({ url }) => location.href === url,
    providerLogout: ({ url }) => location.href === url,
    signedIn: ({ provider }) => shows(`Watching with ${provider.displayName}`),
    playing: ({ resource, mediaToken }) => video()?.title === resource && video().getAttribute('src') === mediaToken,
    denied: () => shows(/subscription|package/, '[role=alert]'),
    unreachable: () => shows(/cannot connect|busy|not finished/, '[role=alert]'),
    loginFailed: () => shows('not finished', '[role=alert]'),
    stopped: () => !video(),
    waiting: () => document.querySelector('progress'),
    idle: () => !document.querySelector('progress'),
    noError: () => !shows('', '[role=alert]'),
    padlocks: ({ channels }) => padlocksFit(channels),
  },
})
