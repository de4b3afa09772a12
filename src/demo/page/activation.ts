import { createActivation, type ActivationSnapshot, type ConnectionOptions } from 'tve-enabler'
import { viewerMessage } from 'tve-enabler/ui'
import { PATHS, REQUESTOR_ID } from '../contract.ts'
import { pickerView } from './picker.ts'
import { button, createStage, element, panel, waiting, type View } from './ui.ts'

const CODE_MESSAGES = { invalid_argument: 'A code has letters and digits only. Type it again.' }

/**
 * The page on which a viewer enters a TV's code. `address` is its own URL, and `navigate` leaves for the provider's
 * login.
 */
export function activationPage(
  connection: ConnectionOptions,
  address: string,
  navigate: (url: string) => void,
): Required<View> {
  const redirectUrl = location.origin + PATHS.activated
  const activation = createActivation({ ...connection, requestorId: REQUESTOR_ID, redirectUrl })
  const node = element('div', { class: 'content' })
  const show = createStage(node)
  // A code in a link is filled in but not sent: someone else's link must not sign their TV in unnoticed.
  let typed = new URL(address).searchParams.get('code') ?? ''

  function codeForm(problem: string): View {
    const field = element('input', {
      class: 'code',
      value: typed,
      required: '',
      autocomplete: 'off',
      autocapitalize: 'characters',
      spellcheck: 'false',
      'aria-invalid': String(!!problem),
    })
    const form = element(
      'form',
      { class: 'view centered' },
      element('strong', { class: 'brand' }, 'Example TV'),
      element('h3', {}, 'Activate your TV'),
      element('label', {}, 'The code on your TV', field),
      element('p', { class: 'notice', role: 'alert' }, problem),
      element('button', { class: 'primary' }, 'Continue'),
    )
    form.addEventListener('submit', (event) => {
      event.preventDefault()
      activation.submitCode((typed = field.value))
    })
    return { node: form }
  }

  function viewOf(snapshot: ActivationSnapshot): View {
    const cancel = button('Cancel', () => activation.setSelectedProvider(null))
    switch (snapshot.status) {
      case 'enteringCode':
        return codeForm(viewerMessage(snapshot.error, CODE_MESSAGES) ?? '')
      case 'checking':
        return waiting('Checking the code…', cancel)
      case 'choosingProvider':
        return pickerView(snapshot.providers, activation.setSelectedProvider)
      case 'navigating':
        return waiting('Taking you to your provider…', cancel)
      case 'activated':
        return panel('Look at your TV', element('p', {}, 'This provider needs no login.'))
    }
  }

  activation.subscribe((snapshot) => {
    show(viewOf(snapshot))
    if (snapshot.status === 'navigating') navigate(snapshot.url)
  })

  // Back from the provider's page may restore this one as it was left, in the middle of navigating.
  const startOver = ({ persisted }: PageTransitionEvent): void =>
    void (persisted && activation.setSelectedProvider(null))
  addEventListener('pageshow', startOver)
  return {
    node,
    dispose() {
      removeEventListener('pageshow', startOver)
      activation.stop()
    },
  }
}
