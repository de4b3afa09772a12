import { assign, createMachine, type AnyStateMachine } from 'xstate'
import { addCustomRules, changeAfter, coversOf } from './custom.ts'
import { decisionsOf } from './decisions.ts'
import { NEW_DEVICE, type JourneyFacts as Facts } from './facts.ts'
import type { ModelMeta } from './position.ts'
import { applyChange, withChange, type Change, type Rule, type Rules, type RulesByStep } from './rules.ts'
import { screensOf } from './screens.ts'
import { ENDS_STREAM, startsApp, type Shape } from './shape.ts'
import { isOnset, withTrouble } from './trouble.ts'
import type { Step } from './vocabulary.ts'

/** A video that was playing is sure to go on through these. After any other step the app may have ended it. */
const UNSEEN_BY_PLAYER: readonly Step[] = ['goOffline', 'goOnline', 'providerEndsSignIn', 'logInLate', 'timePasses']

function playerAfter(shape: Shape, step: Step): Change {
  if (!shape.followsPlayer || UNSEEN_BY_PLAYER.includes(step) || isOnset(step)) return {}
  if (ENDS_STREAM.includes(step) || startsApp(shape, step)) return { player: 'stopped' }
  return ({ player }) => ({ player: player === 'playing' ? 'unknown' : player })
}

/** The rules of the steps that this app has. */
function builtInRules(shape: Shape, written: Rules): RulesByStep {
  const steps = (Object.keys(written) as Step[]).filter((step) => shape.steps.includes(step))
  const rulesOf = (step: Step): Rule[] =>
    [written[step] ?? []]
      .flat()
      .map((rule) => withChange(playerAfter(shape, step), rule))
      .map((rule) => withChange(changeAfter(shape.custom, step), rule))
      .map((rule) =>
        step !== 'launch' && startsApp(shape, step) ? withChange(changeAfter(shape.custom, 'launch'), rule) : rule,
      )
  return withTrouble(new Map(steps.map((step) => [step, rulesOf(step)])))
}

const toAction = (change?: Change): object => assign(({ context }) => applyChange(change, context as Facts))

const toTransition = ({ if: question, to, set }: Rule): object => ({
  target: to,
  guard: question && (({ context }: { context: Facts }) => question(context)),
  actions: toAction(set),
})

/**
 * The journey as a viewer lives it. It is written from the documented behaviour and shares nothing with the client's
 * own machines, so the two can disagree. It uses `assign` alone, which is all that `@xstate/test` can traverse.
 */
export function createModel(shape: Shape): AnyStateMachine {
  const { custom } = shape
  const states: Record<string, object> = {}

  for (const [place, written] of Object.entries(screensOf(shape))) {
    const on: Record<string, object[]> = {}
    for (const [step, rules] of addCustomRules(custom, place, builtInRules(shape, written))) {
      on[step] = rules.map((rule) => toTransition(withChange({ outcome: null, resumedStep: null }, rule)))
    }
    states[place] = {
      on,
      entry: custom.after.has(place) ? toAction(changeAfter(custom, place)) : [],
      always: coversOf(custom, place).map(toTransition),
    }
  }
  for (const [name, rules] of Object.entries(decisionsOf(shape))) states[name] = { always: rules.map(toTransition) }

  const context: Facts = { ...NEW_DEVICE, customFacts: custom.facts }
  const meta: ModelMeta = {
    customSteps: [...custom.steps.keys()],
    lastingOutcomes: shape.followsErrors ? ['playing', 'denied'] : ['playing'],
  }
  return createMachine({
    id: 'journey',
    context,
    initial: 'closed',
    states,
    meta,
  })
}
