import { createJourney } from 'tve-enabler/testing'
import { startApp } from './app.ts'

const press = (label: string) => [...document.querySelectorAll('button')].find((b) => b.textContent === label)!.click()
const shows = (text: string) => document.body.textContent.includes(text)

export const journey = createJourney({
  flow: 'second-screen',
  driver: {
    launch: ({ options }) => startApp(document.body, options),
    close: () => document.body.replaceChildren(),
    do: {
      signIn: () => press('Sign in'),
      pickProvider: ({ provider }) => press(provider.displayName),
      cancel: () => press('Cancel'),
      play: ({ resource }) => press(`Play ${resource}`),
      signOut: () => press('Sign out'),
    },
    see: {
      signedOut: () => shows('Sign in to watch'),
      picker: () => shows('Choose your provider'),
      code: ({ code }) => shows(code),
      signedIn: () => shows('Welcome back'),
      playing: ({ resource }) => shows(`Playing ${resource}`),
      unreachable: ({ screen, resource }) => screen === 'signedOut' || shows(`Cannot play ${resource}`),
      denied: ({ resource }) => shows(`Cannot play ${resource}`),
    },
  },
})
