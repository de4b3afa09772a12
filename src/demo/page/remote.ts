const DIRECTIONS: Record<string, { x: number; y: number }> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
}

/** How much a sideways offset counts against a control, so that the focus keeps to its row or column. */
const SIDEWAYS_COST = 2

/** The space between two spans on one axis: negative where they overlap, or where `to` comes first. */
const gapAfter = (from: DOMRect, to: DOMRect, { x, y }: { x: number; y: number }): number =>
  x ? (x > 0 ? to.left - from.right : from.left - to.right) : y > 0 ? to.top - from.bottom : from.top - to.bottom

/** Makes the arrow keys move the focus to the nearest control in their direction, as a TV's remote does. */
export function listenToRemote(screen: HTMLElement): void {
  screen.addEventListener('keydown', (event) => {
    const direction = DIRECTIONS[event.key]
    const focused = event.target as HTMLElement
    if (!direction || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return
    if (direction.x && focused.matches('input')) return
    event.preventDefault()

    const controls = [...screen.querySelectorAll<HTMLElement>('button, input, a')].filter((it) => it.offsetParent)
    if (!controls.includes(focused)) return controls[0]?.focus()
    const from = focused.getBoundingClientRect()
    const sides = [1, -1].map((sign) => ({ x: sign * direction.y, y: sign * direction.x }))
    const [nearest] = controls
      .map((control) => {
        const to = control.getBoundingClientRect()
        const ahead = gapAfter(from, to, direction)
        const aside = Math.max(0, ...sides.map((side) => gapAfter(from, to, side)))
        return { control, ahead, cost: ahead + SIDEWAYS_COST * aside }
      })
      .filter(({ ahead }) => ahead >= 0)
      .sort((a, b) => a.cost - b.cost)
    nearest?.control.focus()
  })
}
