const nodesOf = (node) => [node, ...Object.values(node.states).flatMap(nodesOf)]

/** The transitions of a state, grouped by event. The eventless ones are one group. */
const groupsOf = (node) => [...node.transitions.values(), node.always ?? []]

function nameOfGuard(guard) {
  if (typeof guard !== 'function') return guard.type ?? guard
  return `${guard.name}(${guard.guards.map(nameOfGuard).join(', ')})`
}

function nameOfTransition(transition) {
  const { source, eventType, guard, target } = transition
  const event = eventType.replace(/^xstate\.(done\.actor|error|snapshot|done\.state|after\.\w+)\.(?!\*).*/, '$1')
  const to = target?.map((node) => node.key).join(', ')
  return [`${source.id}:`, event || 'always', guard && `[${nameOfGuard(guard)}]`, to && `-> ${to}`]
    .filter(Boolean)
    .join(' ')
}

/** `provide` makes a machine with new nodes, so a transition is known by its place in the definition. */
function keyOf(transition) {
  // The remote client's own interpreter says the place.
  if ('index' in transition) return `${transition.source.id} ${transition.eventType} ${transition.index}`
  const group = groupsOf(transition.source).find((transitions) => transitions.includes(transition))
  return `${transition.source.id} ${transition.eventType} ${group.indexOf(transition)}`
}

/** Lists each state and transition from the machines' definitions, and ticks off those that `inspect` hears of. */
export function createChartCoverage(machines) {
  const charts = Object.values(machines).map(({ id, root }) => {
    const nodes = nodesOf(root)
    const transitions = nodes.flatMap(groupsOf).flat()
    return {
      id,
      states: new Map(nodes.slice(1).map((node) => [node.id, node.id])),
      transitions: new Map(transitions.map((transition) => [keyOf(transition), nameOfTransition(transition)])),
    }
  })
  const seen = new Set()
  const taken = new WeakSet()

  function enter(node) {
    for (; node; node = node.parent) seen.add(node.id)
  }
  const missedIn = (all) => [...all].filter(([key]) => !seen.has(key)).map(([, name]) => name)
  const missed = () => charts.flatMap(({ states, transitions }) => [...missedIn(states), ...missedIn(transitions)])
  const keysIn = (chosen, kind) => chosen.flatMap((chart) => [...chart[kind].keys()])
  const figure = (keys) => `${keys.filter((key) => seen.has(key)).length}/${keys.length}`
  const row = (name, states, transitions) => name.padEnd(18) + states.padStart(8) + transitions.padStart(13)
  const rowOf = (name, chosen) => row(name, figure(keysIn(chosen, 'states')), figure(keysIn(chosen, 'transitions')))

  return {
    inspect(event) {
      // A machine that rests in its first state takes no step at all.
      if (event.type === '@xstate.snapshot') for (const node of event.snapshot._nodes ?? []) seen.add(node.id)
      if (event.type !== '@xstate.microstep') return
      for (const node of event.snapshot._nodes) seen.add(node.id)
      for (const transition of event._transitions) {
        if (taken.has(transition)) continue
        taken.add(transition)
        seen.add(keyOf(transition))
        // A first state that is left at once is in no snapshot.
        enter(transition.source)
      }
    },
    missed,
    report() {
      const total = keysIn(charts, 'states').length + keysIn(charts, 'transitions').length
      const percent = Math.floor((1000 * (total - missed().length)) / total) / 10
      return [
        row('Chart coverage', 'states', 'transitions'),
        ...charts.map((chart) => rowOf(chart.id, [chart])),
        rowOf(`All: ${percent}%`, charts),
      ].join('\n')
    },
  }
}
