import { createAccessEnabler, type AccessEnablerOptions } from 'tve-enabler'

function element(tag: string, text: string, onclick?: () => void): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text, onclick })
}

/** A small TV app, written with the delegate. It stands in for yours. */
export function startApp(root: HTMLElement, options: AccessEnablerOptions): void {
  const show = (text: string, ...buttons: HTMLElement[]) => root.replaceChildren(element('p', text), ...buttons)
  const button = (label: string, onclick: () => void) => element('button', label, onclick)
  let isSignedIn = false

  function home(notice = '') {
    show(
      `${isSignedIn ? 'Welcome back.' : 'Sign in to watch.'} ${notice}`,
      isSignedIn ? button('Sign out', () => tv.logout()) : button('Sign in', () => tv.getAuthentication()),
      ...['news', 'premium'].map((channel) => button(`Play ${channel}`, () => tv.getAuthorization(channel))),
    )
  }

  const cancel = button('Cancel', () => {
    tv.setSelectedProvider(null)
    home()
  })

  const tv = createAccessEnabler({
    ...options,
    delegate: {
      setAuthenticationStatus(status) {
        isSignedIn = status === 1
        home()
      },
      displayProviderDialog(providers) {
        const choices = providers.map(({ id, displayName }) => button(displayName, () => tv.setSelectedProvider(id)))
        show('Choose your provider.', ...choices, cancel)
      },
      status({ errorId, registrationCode }) {
        if (errorId === 'REGCODE') show(`Enter ${registrationCode} on your phone.`, cancel)
      },
      setToken: (_token, channel) => home(`Playing ${channel}.`),
      tokenRequestFailed: (channel) => home(`Cannot play ${channel}.`),
    },
  })

  // A restart resumes a login that was under way, and its code then stays on the screen.
  tv.setRequestor('EXAMPLE').then(
    () => (tv.getSnapshot().status === 'awaitingSecondScreen' ? null : tv.checkAuthentication()),
    () => show('The app could not start.'),
  )
}
