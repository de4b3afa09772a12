import type { CustomChange, CustomScreen, CustomStep } from '../custom.ts'
import type { CustomFacts, JourneyFacts as Facts } from './facts.ts'
import { appliesTo, applyChange, onlyIf, withChange } from './rules.ts'
import type { Change, Question, Rule, RulesByStep } from './rules.ts'
import { isBuiltIn, type Step } from './vocabulary.ts'

/**
 * An app's own screens and steps, checked. Such a screen is a fact, not a state: the client does not know of it, so the
 * built-in screen goes on beneath it.
 */
export interface CustomModel {
  facts: CustomFacts
  screens: Map<string, CustomScreen>
  steps: Map<string, CustomStep>
  after: Map<string, CustomChange>
}

const UNCOVERED: Partial<Facts> = { customScreen: null, heldStep: null }

/** An option that takes one name or several, as a list. */
export const listOf = <Name>(names: Name | readonly Name[] | undefined): Name[] => [names ?? []].flat() as Name[]

const toQuestion =
  ({ when }: CustomScreen | CustomStep): Question =>
  (facts) =>
    when ? when(facts.customFacts, facts) : true

const toChange =
  (change: CustomChange = {}): Change =>
  ({ customFacts }) => ({
    customFacts: { ...customFacts, ...(typeof change === 'function' ? change(customFacts) : change) } as CustomFacts,
  })

/** What a built-in step, or the arrival on a built-in screen, does to the app's own facts. */
export const changeAfter = (custom: CustomModel, name: string): Change =>
  custom.after.has(name) ? toChange(custom.after.get(name)) : {}

/** The rules that put up one of the app's own screens in place of a built-in one. */
export function coversOf(custom: CustomModel, place: string): Rule[] {
  return [...custom.screens]
    .filter(([, screen]) => listOf<string>(screen.covers).includes(place))
    .map(([name, screen]) =>
      onlyIf((facts) => !facts.customScreen, { if: toQuestion(screen), set: { customScreen: name } }),
    )
}

/** The rules of a built-in step, behind those of each of `screens` that interrupts it. */
function withInterruptions(screens: [string, CustomScreen][], step: Step, rules: Rule[]): Rule[] {
  const interruptions = screens
    .filter(([, screen]) => listOf(screen.interrupts).includes(step))
    .map(([name, screen]) =>
      onlyIf((facts) => appliesTo(facts, rules), {
        if: toQuestion(screen),
        set: { customScreen: name, heldStep: step },
      }),
    )
  return [...interruptions, ...rules]
}

function builtInStep(custom: CustomModel, step: Step, rules: Rule[]): Rule[] {
  const isAllowed: Question = ({ customScreen }) =>
    !customScreen || listOf(custom.screens.get(customScreen)?.allows ?? 'restart').includes(step)
  const uncovering = rules.map((rule) => (rule.to || step === 'restart' ? withChange(UNCOVERED, rule) : rule))
  return withInterruptions([...custom.screens], step, uncovering).map((rule) => onlyIf(isAllowed, rule))
}

/** The rules that let a held step through, or on to the next screen that interrupts it. */
function resumptions(custom: CustomModel, from: string, change: Change, builtIn: RulesByStep): Rule[] {
  const screens = [...custom.screens]
  const later = screens.slice(screens.findIndex(([name]) => name === from) + 1)
  return listOf(custom.screens.get(from)?.interrupts).flatMap((step) => {
    const resumed = (builtIn.get(step) ?? []).map((rule) => withChange({ ...UNCOVERED, resumedStep: step }, rule))
    return withInterruptions(later, step, resumed).map((rule) => ({
      ...withChange(change, rule),
      if: (facts: Facts) => facts.heldStep === step && appliesTo(applyChange(change, facts), [rule]),
    }))
  })
}

function customStep(custom: CustomModel, step: CustomStep, place: string, builtIn: RulesByStep): Rule[] {
  const change = toChange(step.set)
  const moving = withChange(change, { set: step.to ? { customScreen: step.to } : UNCOVERED })
  return listOf(step.on)
    .filter((from) => from === place || (custom.screens.has(from) && place !== 'closed'))
    .flatMap((from) => {
      const rules = step.resumes ? resumptions(custom, from, change, builtIn) : []
      // A screen may both interrupt a step and cover another screen, and then there is not always a step to resume.
      rules.push(step.resumes ? onlyIf((facts) => !facts.heldStep, moving) : moving)
      return rules.map((rule) =>
        onlyIf((facts) => (facts.customScreen ?? place) === from, onlyIf(toQuestion(step), rule)),
      )
    })
}

/** The steps of one built-in screen, and of the app's own screens while they lie over it. */
export function addCustomRules(custom: CustomModel, place: string, builtIn: RulesByStep): RulesByStep {
  const all: RulesByStep = new Map()
  for (const [name, rules] of builtIn) if (isBuiltIn(name)) all.set(name, builtInStep(custom, name, rules))
  for (const [name, step] of custom.steps) {
    const rules = customStep(custom, step, place, builtIn)
    if (rules.length) all.set(name, rules)
  }
  return all
}
