import { checkKeys, checkNames, checkWhole } from './checks.ts'
import { measure } from './coverage.ts'
import { describeFailure, Mismatch } from './failure.ts'
import { createModel } from './model/machine.ts'
import { follow, nameOf, sightOf, startOf, stepsFrom, type Move } from './model/position.ts'
import { ALL_STEPS, STEPS, type Step } from './model/vocabulary.ts'
import { explore, type Graph } from './plan/graph.ts'
import { shrink, type Fault } from './plan/shrink.ts'
import { shortestPaths, tours, walks } from './plan/strategies.ts'
import { startRun } from './run/run.ts'
import { openSession } from './session.ts'
import { readSettings } from './settings.ts'
import type { Journey, JourneyOptions, Plan } from './types.ts'

/**
 * Generates tests of one app's sign-in from the journey model. It starts nothing until a plan runs.
 *
 * @example
 * const journey = createJourney({ flow: 'second-screen', driver })
 * for (const plan of journey.everyTransition()) test(plan.title, plan.run)
 */
export function createJourney<App, Phone>(options: JourneyOptions<App, Phone>): Journey {
  const settings = readSettings(options as JourneyOptions)
  const model = createModel(settings)
  let explored: Graph | undefined
  const graph = (): Graph => (explored ??= explore(model))
  const passed = new Set<string>()
  const count = (move: Move): void => void passed.add(nameOf(move))

  async function attempt(steps: readonly Step[], onPassed?: (move: Move) => void): Promise<Fault | undefined> {
    const run = await startRun(settings)
    let taken = 0
    try {
      for (const move of follow(model, steps)) {
        taken++
        await run.take(move)
        await run.check(move)
        onPassed?.(move)
      }
    } catch (error) {
      // A broken app may also fail to close, and that must not hide what broke it.
      await run.close().catch(() => {})
      if (error instanceof Mismatch) return { steps: steps.slice(0, taken), mismatch: error }
      throw error
    }
    await run.close()
    return undefined
  }

  /** One fault fails many plans, and each would otherwise repeat the same search. */
  const replays = new Map<string, Fault | undefined>()
  async function replay(steps: readonly Step[]): Promise<Fault | undefined> {
    if (!replays.has(steps.join())) replays.set(steps.join(), await attempt(steps))
    return replays.get(steps.join())
  }

  async function runPlan(steps: readonly Step[]): Promise<void> {
    const original = await attempt(steps, count)
    if (!original) return
    const { fault, isShortest } = await shrink(graph(), original, replay, settings.maxReplays)
    const heading = `The shortest journey ${isShortest ? 'that fails' : 'found to fail'} in this way`
    throw describeFailure(follow(model, fault.steps), fault.mismatch, heading)
  }

  const toPlan = (steps: readonly Step[], lead = ''): Plan => ({
    title: lead + steps.map((step) => STEPS[step]).join(' → '),
    steps,
    run: () => runPlan(steps),
  })

  return {
    model,
    shortestPaths: () =>
      shortestPaths(graph()).map((steps) => toPlan(steps, `reaches ${sightOf(follow(model, steps).at(-1)!.to)}: `)),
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
      checkNames('The journey', steps, ALL_STEPS)
      if (!steps.length) throw new TypeError("A plan needs steps, such as plan('launch', 'signIn').")
      const moves = follow(model, steps)
      const refused = steps[moves.length]
      if (!refused) return toPlan(steps)
      const at = moves.at(-1)?.to ?? startOf(model)
      const reason = settings.leftOut[refused] ?? `on ${at.value} the choices are ${stepsFrom(at).join(', ')}`
      throw new TypeError(`Step ${moves.length + 1}, "${refused}", cannot be taken: ${reason}.`)
    },
    coverage: () => measure(graph(), settings, passed),
    open: async () => openSession(model, await startRun(settings), count),
  }
}
