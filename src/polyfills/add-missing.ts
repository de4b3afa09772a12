/** Gives `target` each of the members that it lacks. */
export function addMissing(target: object, members: Record<string, unknown>): void {
  for (const name of Object.keys(members)) {
    // Not enumerable, like the real ones: TV apps are full of `for (i in array)`.
    if ((target as Record<string, unknown>)[name] === undefined) {
      Object.defineProperty(target, name, { value: members[name], writable: true, configurable: true })
    }
  }
}
