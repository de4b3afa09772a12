/** Blocked, full or damaged storage is never a failure here: each note's reader can do without it. */
export interface Notes {
  read(name: string): Record<string, unknown> | undefined
  write(name: string, note: object): void
  remove(name: string): void
  isBlocked(): boolean
}

const keyOf = (name: string): string => `tve-enabler.compat.${name}`

function attempt<Value>(run: () => Value): Value | undefined {
  try {
    return run()
  } catch {
    return undefined
  }
}

/** Web Storage is written before the call returns, so a note outlasts a page that unloads in the same task. */
const notesIn = (area: () => Storage): Notes => ({
  read(name) {
    const note: unknown = attempt(() => JSON.parse(area().getItem(keyOf(name)) ?? 'null'))
    return note && typeof note === 'object' ? { ...note } : undefined
  },
  write: (name, note) => attempt(() => area().setItem(keyOf(name), JSON.stringify(note))),
  remove: (name) => attempt(() => area().removeItem(keyOf(name))),
  isBlocked: () => attempt(() => area().getItem(keyOf(''))) === undefined,
})

/** What the drop-in tells this tab's next page load. */
export const tabNotes = notesIn(() => sessionStorage)

/** What it tells the next page load of any tab. */
export const siteNotes = notesIn(() => localStorage)
