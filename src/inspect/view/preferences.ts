const STORAGE_KEY = 'tve-enabler.inspector'

/** The view's switches. Each is off until the reader turns it on. */
export type Preference = 'fit' | 'timeline' | 'bookkeeping'

/** For a page whose storage is blocked or full, where a choice still outlasts one view. */
const unsaved = new Map<Preference, boolean>()

const keyOf = (name: Preference): string => `${STORAGE_KEY}.${name}`

export function prefers(name: Preference): boolean {
  try {
    return unsaved.get(name) ?? localStorage.getItem(keyOf(name)) === 'on'
  } catch {
    return false
  }
}

export function setPreference(name: Preference, isOn: boolean): void {
  try {
    if (isOn) localStorage.setItem(keyOf(name), 'on')
    else localStorage.removeItem(keyOf(name))
    unsaved.delete(name)
  } catch {
    unsaved.set(name, isOn)
  }
}
