import { buildSvg, element } from '../../inspect/view/dom.ts'

export { button, element, find } from '../../inspect/view/dom.ts'

/** One screenful. `dispose` runs when it is replaced. */
export interface View {
  node: HTMLElement
  dispose?(): void
}

const ICONS = {
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  play: 'M8 5.5v13l11-6.5z',
  wait: 'M12 4a8 8 0 1 1-8 8',
  unknown: 'M9 9a3 3 0 1 1 4.5 2.6c-1 .6-1.5 1.2-1.5 2.4M12 18v.1',
}

export type IconName = keyof typeof ICONS

export const icon = (name: IconName): SVGElement =>
  buildSvg({
    tag: 'svg',
    attributes: { class: `icon ${name}`, viewBox: '0 0 24 24', 'aria-hidden': 'true' },
    children: [{ tag: 'path', attributes: { d: ICONS[name] }, children: [] }],
  })

export const isWebUrl = (url: string): boolean => /^https?:\/\//i.test(url)

export const panel = (title: string, ...content: (Node | string)[]): View => ({
  node: element('div', { class: 'view centered' }, element('h3', {}, title), ...content),
})

export const waiting = (text: string, ...actions: HTMLElement[]): View => ({
  node: element('div', { class: 'view centered' }, icon('wait'), element('p', { role: 'status' }, text), ...actions),
})

/** Moves the focus to the control that a view marks with `data-first`, else to its first one, else to `area` itself. */
export function focusWithin(area: HTMLElement): void {
  const target = area.querySelector<HTMLElement>('[data-first]') ?? area.querySelector<HTMLElement>('input, button')
  ;(target ?? area).focus({ preventScroll: true })
}

/** Returns a function that shows one view at a time in `area`. Whoever had the focus within `scope` keeps it. */
export function createStage(area: HTMLElement, scope: HTMLElement = area): (view: View) => void {
  let shown: View | undefined
  area.tabIndex = -1
  return (view) => {
    if (view === shown) return
    const hadFocus = scope.contains(document.activeElement)
    shown?.dispose?.()
    shown = view
    area.replaceChildren(view.node)
    if (hadFocus) focusWithin(area)
  }
}
