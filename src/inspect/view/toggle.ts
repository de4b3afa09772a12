import { button } from './dom.ts'
import { prefers, setPreference, type Preference } from './preferences.ts'

/** A button that stays pressed, also in the next view and after a reload. */
export function toggle(name: Preference, text: string, title: string, onChange: (isOn: boolean) => void): HTMLElement {
  let isOn = prefers(name)
  const node = button(text, flip, { class: `${name}-switch`, title, 'aria-pressed': String(isOn) })

  function flip(): void {
    isOn = !isOn
    setPreference(name, isOn)
    node.setAttribute('aria-pressed', String(isOn))
    onChange(isOn)
  }

  return node
}
