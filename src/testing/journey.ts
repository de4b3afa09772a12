import { checkKeys, checkNames, checkWhole } from './checks.ts'
import { measure } from './coverage.ts'
import { createExecutor } from './execute.ts'
import type { CustomFacts } from './model/facts.ts'
import { createModel } from './model/machine.ts'
import { follow, nameOf, screenOf, startOf, stepsFrom, type Move } from './model/position.ts'
import { ALL_STEPS, isBuiltIn, STEPS } from './model/vocabulary.ts'
import { explore, type Graph } from './plan/graph.ts'
import { shortestPaths, tours, walks } from './plan/strategies.ts'
import { openSession } from './session.ts'
import { readSettings, type AnyOptions, type Settings } from './settings.ts'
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
  return journeyOf(readSettings(options as unknown as AnyOptions)) as Journey<CustomStep>
}

function journeyOf(settings: Settings): Journey<string> {
  const model = createModel(settings)
  let explored: Graph | undefined
  const graph = (): Graph => (explored ??= explore(model))
  const passed = new Set<string>()
  const count = (move: Move): void => void passed.add(nameOf(move))
  const execute = createExecutor(settings, model, graph, count)

  const titleOf = (step: string): string =>
    isBuiltIn(step) ? STEPS[step] : (settings.custom.steps.get(step)?.title ?? step)

  const run = (steps: readonly string[], context: RunContext | null = null): Promise<void> =>
    execute(steps, context ?? {})

  const toPlan = (steps: readonly string[], lead = ''): Plan<string> => ({
    title: lead + steps.map(titleOf).join(' → '),
    steps,
    // Runners read a test function's parameters: Jest takes one for `done`, and Vitest for fixtures. This shows none.
    run: run.bind(undefined, steps),
  })

  return {
    model,
    shortestPaths: () => Array.from(shortestPaths(graph()), ([sight, steps]) => toPlan(steps, `reaches ${sight}: `)),
    everyTransition(choices = {}) {
      checkKeys('everyTransition', choices, ['exhaustive'])
      return tours(graph(), !!choices.exhaustive).map((steps) => toPlan(steps))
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
      const moves = follow(model, steps)
      const refused = steps[moves.length]
      if (!refused) return toPlan(steps)
      const at = moves.at(-1)?.to ?? startOf(model)
      const reason = settings.leftOut[refused] ?? `on ${screenOf(at)} the choices are ${stepsFrom(at).join(', ')}`
      throw new TypeError(`Step ${moves.length + 1}, "${refused}", cannot be taken: ${reason}.`)
    },
    coverage: () => measure(graph(), settings, passed),
    open: () => openSession(settings, model, count),
  }
}
