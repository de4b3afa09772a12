import type { AnyStateMachine } from 'xstate'
import { checkKeys, checkNames, checkWhole } from './checks.ts'
import { measure } from './coverage.ts'
import { createExecutor } from './execute.ts'
import { noFindings, type Findings } from './findings.ts'
import type { CustomFacts } from './model/facts.ts'
import { createModel } from './model/machine.ts'
import { NEEDS } from './model/needs.ts'
import { follow, screenOf, startOf, stepsFrom } from './model/position.ts'
import { ALL_STEPS, isBuiltIn, STEPS, WORLD_PARTS, type JourneyPart } from './model/vocabulary.ts'
import { explore, type Graph } from './plan/graph.ts'
import { shortestPaths, tours, untroubledPaths, walks } from './plan/strategies.ts'
import { openSession } from './session.ts'
import { readSettings, type AnyOptions, type Settings } from './settings.ts'
import { stepsOfTrace } from './trace/from-trace.ts'
import type { Journey, JourneyOptions, Plan, RunContext } from './types.ts'

/**
 * Generates tests of one app's sign-in from the journey model. It starts nothing until a plan runs.
 *
 * @example
 * const journey = createJourney({ flow: 'second-screen', driver })
 * for (const plan of journey.everyTransition()) test(plan.title, plan.run)
 */
export function createJourney<
  App,
  Phone,
  CustomStep extends string = never,
  Facts = CustomFacts,
  HasGateway extends boolean = false,
>(options: JourneyOptions<App, Phone, CustomStep, Facts, HasGateway>): Journey<CustomStep> {
  // The type parameters tie the caller's functions to each other. The kit only passes their values on.
  return journeyOf(options as unknown as AnyOptions) as Journey<CustomStep>
}

/** One model, and the means to run its plans. */
interface Planner {
  readonly settings: Settings
  readonly model: AnyStateMachine
  graph(): Graph
  toPlan(steps: readonly string[], lead?: string): Plan<string>
}

function plannerOf(settings: Settings, findings: Findings): Planner {
  const model = createModel(settings)
  let explored: Graph | undefined
  const graph = (): Graph => (explored ??= explore(model))
  const execute = createExecutor(settings, model, graph, findings)

  function titleOf(step: string): string {
    const own = settings.custom.steps.get(step)
    return !own && isBuiltIn(step) ? STEPS[step] : (own?.title ?? step)
  }

  const run = (steps: readonly string[], context: RunContext | null = null): Promise<void> =>
    execute(steps, context ?? {})

  const toPlan = (steps: readonly string[], lead = ''): Plan<string> => ({
    title: lead + steps.map(titleOf).join(' → '),
    steps,
    // Runners read a test function's parameters: Jest takes one for `done`, and Vitest for fixtures. This shows none.
    run: run.bind(undefined, steps),
  })

  return { settings, model, graph, toPlan }
}

function journeyOf(options: AnyOptions): Journey<string> {
  const findings = noFindings()
  const own = plannerOf(readSettings(options), findings)
  const { settings, model, graph, toPlan } = own
  const planners = new Map([['', own]])

  /** The journey's planner, or one that has these parts too. */
  function plannerWith(wanted: readonly JourneyPart[]): Planner {
    const added = wanted.filter((part) => !settings.parts.includes(part))
    const planner =
      planners.get(added.join()) ??
      plannerOf(readSettings({ ...options, parts: [...settings.parts, ...added] }), findings)
    planners.set(added.join(), planner)
    return planner
  }

  function plan(steps: readonly string[], lead?: string): Plan<string> {
    const builtIn = steps.filter((step) => !settings.custom.steps.has(step)).filter(isBuiltIn)
    const planner = plannerWith(WORLD_PARTS.filter((part) => builtIn.some((step) => NEEDS[step].parts?.includes(part))))
    const moves = follow(planner.model, steps)
    const refused = steps[moves.length]
    if (!refused) return planner.toPlan(steps, lead)
    const at = moves.at(-1)?.to ?? startOf(planner.model)
    const reason = planner.settings.leftOut[refused] ?? `on ${screenOf(at)} the choices are ${stepsFrom(at).join(', ')}`
    throw new TypeError(`Step ${moves.length + 1}, "${refused}", cannot be taken: ${reason}.`)
  }

  return {
    model,
    shortestPaths: () => Array.from(shortestPaths(graph()), ([sight, steps]) => toPlan(steps, `reaches ${sight}: `)),
    everyTransition(choices = {}) {
      checkKeys('everyTransition', choices, ['exhaustive'])
      const untroubled = settings.followsErrors ? untroubledPaths(graph()) : []
      return [...untroubled, ...tours(graph(), !!choices.exhaustive)].map((steps) => toPlan(steps))
    },
    randomWalks(choices = {}) {
      checkKeys('randomWalks', choices, ['seed', 'count', 'length'])
      const seed = checkWhole('seed', choices.seed ?? 1, 0, 2 ** 32 - 1)
      const howMany = checkWhole('count', choices.count ?? 10, 1, 10_000)
      const length = checkWhole('length', choices.length ?? 25, 1, 200)
      return walks(graph(), seed, howMany, length).map((steps, at) => toPlan(steps, `walk ${at + 1} of seed ${seed}: `))
    },
    plan(...steps) {
      checkNames('The journey', steps, [...ALL_STEPS, ...settings.custom.steps.keys()])
      if (!steps.length) throw new TypeError("A plan needs steps, such as plan('launch', 'signIn').")
      return plan(steps)
    },
    fromTrace(trace) {
      const { steps, unexpressed } = stepsOfTrace(trace, plannerWith(WORLD_PARTS).graph())
      const retold = plan(steps, 'as in the trace: ')
      const title = unexpressed.length ? `${retold.title}; but without ${unexpressed.join('; ')}` : retold.title
      return { ...retold, title, unexpressed }
    },
    coverage: () => measure(graph(), settings, findings),
    open: () => openSession(settings, model, findings),
  }
}
