import type { AnyStateMachine } from 'xstate'
import { childrenOf, nameOf, notationOf, pathTo, rootOf, type ChartState } from './chart.ts'
import { describeMachine } from './describe.ts'

/** Writes a machine as a Mermaid state diagram. What Mermaid has no arrow for is listed in the state, or in a note. */
export function renderMermaid(machine: AnyStateMachine): string {
  const chart = describeMachine(machine)
  // Ids are made up, since a state's name may be one of Mermaid's keywords or recur under another parent.
  const alias = (id: string): string => `s${chart.states.findIndex((state) => state.id === id)}`

  function declare(state: ChartState): string[] {
    const children = childrenOf(chart, state.id)
    const heading = `state "${escape(state.name)}" as ${alias(state.id)}`
    const body = children.flatMap((child, index) => [
      ...(state.type === 'parallel' && index > 0 ? ['--'] : []),
      ...declare(child),
    ])
    return [
      ...(children.length ? [`${heading} {`, ...body.map(indent), '}'] : [heading]),
      ...(state.initial ? [`[*] --> ${alias(state.id)}`] : []),
      ...(state.type === 'final' ? [`${alias(state.id)} --> [*]`] : []),
    ]
  }

  // Mermaid hides an arrow between a state and one inside it, so such a transition is written out instead.
  const isNested = (a: string, b: string): boolean =>
    a !== b && (pathTo(chart, a).includes(b) || pathTo(chart, b).includes(a))

  function rowsOf({ id, invokes }: ChartState): string[] {
    const rows = chart.transitions
      .filter(({ source }) => source === id)
      .flatMap((transition) => {
        if (!transition.targets.length) return [notationOf(transition)]
        const nested = transition.targets.filter((target) => isNested(id, target))
        return nested.map((target) => `${notationOf(transition)} → ${nameOf(chart, target)}`)
      })
    return [...invokes.map((actor) => `invoke ${actor}`), ...rows].map(escape)
  }

  const arrows = chart.transitions.flatMap((transition) =>
    transition.targets
      .filter((target) => !isNested(transition.source, target))
      .map((target) => `${alias(transition.source)} --> ${alias(target)} : ${escape(notationOf(transition))}`),
  )
  const notes = chart.states.flatMap((state) => {
    const rows = rowsOf(state)
    if (!childrenOf(chart, state.id).length) return rows.map((row) => `${alias(state.id)} : ${row}`)
    return rows.length ? [`note right of ${alias(state.id)} : ${rows.join('<br>')}`] : []
  })
  return ['stateDiagram-v2', ...[...declare(rootOf(chart)), ...arrows, ...notes].map(indent), ''].join('\n')
}

const indent = (line: string): string => `  ${line}`

/** Mermaid reads punctuation as syntax, Markdown or HTML. Its entity codes keep it text. */
const escape = (text: string): string => text.replace(/[^A-Za-z0-9 .,/-]/gu, (sign) => `#${sign.codePointAt(0)};`)
