import type { AnyStateMachine } from 'xstate'
import { childrenOf, notationOf, type ChartState } from './chart.ts'
import { describeMachine } from './describe.ts'

/** Writes a machine as a Mermaid state diagram. Transitions without a target become notes. */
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

  const arrows = chart.transitions.flatMap((transition) =>
    transition.targets.map(
      (target) => `${alias(transition.source)} --> ${alias(target)} : ${escape(notationOf(transition))}`,
    ),
  )
  const notes = chart.states.flatMap(({ id, invokes }) => {
    const targetless = chart.transitions.filter(({ source, targets }) => source === id && !targets.length)
    const rows = [...invokes.map((actor) => `invoke ${actor}`), ...targetless.map(notationOf)]
    return rows.length ? [`note right of ${alias(id)} : ${rows.map(escape).join('<br>')}`] : []
  })
  return ['stateDiagram-v2', ...[...declare(chart.states[0]!), ...arrows, ...notes].map(indent), ''].join('\n')
}

const indent = (line: string): string => `  ${line}`

/** Mermaid reads punctuation as syntax, Markdown or HTML. Its entity codes keep it text. */
const escape = (text: string): string => text.replace(/[^A-Za-z0-9 .,/-]/gu, (sign) => `#${sign.codePointAt(0)};`)
