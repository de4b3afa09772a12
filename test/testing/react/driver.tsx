import { cleanup, fireEvent, render, screen } from '@testing-library/react'
import { StrictMode } from 'react'
import { createAccessEnabler, memoryStorage } from 'tve-enabler'
import { App } from './App.tsx'

export const press = (label) => fireEvent.click(screen.getByText(label, { selector: 'button' }))
const shows = (text) => () => screen.getByText(text)
const linksTo = ({ url }) => screen.getByText('Continue').getAttribute('href') === url

export const reactDriver = (fault) => ({
  launch({ options, url }) {
    const tv = createAccessEnabler(fault === 'forgetsAtRestart' ? { ...options, storage: memoryStorage() } : options)
    return render(<App tv={tv} url={url} fault={fault} />, { wrapper: StrictMode })
  },
  close: cleanup,
  do: {
    retry: () => press('Try again'),
    signIn: () => press('Sign in'),
    pickProvider: ({ provider }) => press(provider.displayName),
    cancel: () => press('Cancel'),
    play: ({ resource }) => press(`Play ${resource}`),
    signOut: () => press('Sign out'),
  },
  see: {
    unavailable: shows('We cannot start'),
    signedOut: shows('Sign in to watch'),
    picker: shows('Choose your provider'),
    providerLogin: linksTo,
    providerLogout: linksTo,
    code: ({ code }) => screen.getByText(`Enter ${code} on your phone`),
    signedIn: ({ provider }) => screen.getByText(`Signed in with ${provider.displayName}`),
    playing: ({ resource, mediaToken }) => screen.getByText(`Playing ${resource}`).dataset.token === mediaToken,
    denied: shows('Play problem: authorization_denied_by_mvpd'),
    unreachable: () => screen.getAllByText(/problem: network_error/),
    loginFailed: shows('Sign-in problem: authentication_incomplete'),
    codeExpired: shows('Sign-in problem: code_expired'),
    stopped: () => !screen.queryByText(/^Playing/),
  },
  always: () => !screen.queryByText('Loading'),
})
