import { cleanup, render, screen } from '@testing-library/react'
import { userEvent } from '@testing-library/user-event'
import { createAccessEnabler } from 'tve-enabler'
import { createJourney } from 'tve-enabler/testing'
import { App } from './App.tsx'

const press = (name: string) => userEvent.click(screen.getByRole('button', { name }))

export const journey = createJourney({
  driver: {
    launch: ({ options, url }) => render(<App tv={createAccessEnabler(options)} url={url ?? location.href} />),
    close: cleanup,
    do: {
      signIn: () => press('Sign in'),
      pickProvider: ({ provider }) => press(provider.displayName),
      cancel: () => press('Cancel'),
      play: ({ resource }) => press(`Play ${resource}`),
      signOut: () => press('Sign out'),
    },
    see: {
      signedOut: () => screen.getByText('Sign in to watch'),
      picker: () => screen.getByText('Choose your provider'),
      signedIn: ({ provider }) => screen.getByText(`Welcome, ${provider.displayName} viewer`),
      playing: ({ resource }) => screen.getByText(`Playing ${resource}`),
      denied: ({ resource }) => screen.getByText(`Cannot play ${resource}`, { exact: false }),
      stopped: () => !screen.queryByText(/^Playing/),
    },
  },
})
