import { blindSpotsOf } from './blind-spots.ts'
import type { Findings } from './findings.ts'
import { nameOf, outcomeOf, screenOf } from './model/position.ts'
import type { Graph } from './plan/graph.ts'
import type { Settings } from './settings.ts'
import type { JourneyCoverage } from './types.ts'

const distinct = <Item>(items: Item[]): Item[] => [...new Set(items)]

function tally(kind: string, { total, missed }: JourneyCoverage['screens']): string[] {
  const taken = total - missed.length
  const headline = `${kind}: ${taken} of ${total} (${Math.floor((100 * taken) / total)}%)`
  return [headline, ...missed.map((name) => `  missed ${name}`)]
}

export function measure(graph: Graph, settings: Settings, findings: Findings): JourneyCoverage<string> {
  const { driver, custom } = settings
  const { passed, covering } = findings
  const edges = graph.edges.filter((edge) => edge.to.value !== 'closed')
  const seen = new Set(edges.filter((edge) => passed.has(nameOf(edge))).map((edge) => screenOf(edge.to)))
  // One of the app's own screens that nothing leads to is a mistake, and shows as missed.
  const allScreens = distinct([...edges.map((edge) => screenOf(edge.to)), ...custom.screens.keys()])
  const allTransitions = distinct(graph.edges.map(nameOf))
  const screens = { total: allScreens.length, missed: allScreens.filter((screen) => !seen.has(screen)) }
  const transitions = { total: allTransitions.length, missed: allTransitions.filter((name) => !passed.has(name)) }

  const sights = distinct([...allScreens, ...edges.flatMap((edge) => outcomeOf(edge.to) ?? [])])
  const checks: Record<string, unknown> = driver.see
  const unchecked = sights.filter((sight) => !checks[sight] && !custom.screens.get(sight)?.see)

  const possible = new Set(graph.edges.map((edge) => edge.step))
  const stranded = [...settings.steps, ...custom.steps.keys()].filter((step) => !possible.has(step))
  const leftOut = { ...settings.leftOut }
  for (const step of stranded) leftOut[step] = 'the other steps never lead to it'
  if (covering.size) leftOut.signInAgain = `its button could not be pressed on ${[...covering].join(' or ')}`
  const blindSpots = blindSpotsOf(settings, unchecked, findings)

  const report = [
    ...tally('Screens', screens),
    ...tally('Transitions', transitions),
    ...Object.entries(leftOut).map(([step, reason]) => `Left out ${step}: ${reason}`),
    ...(unchecked.length ? [`No check in see for: ${unchecked.join(', ')}`] : []),
    ...Object.entries(blindSpots).map(([missing, fault]) => `Add ${missing}, to catch ${fault}`),
  ].join('\n')
  return { screens, transitions, leftOut, unchecked, blindSpots, report }
}
