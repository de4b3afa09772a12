import type { JourneyFacts as Facts } from './facts.ts'
import type { Screen, Step } from './vocabulary.ts'

export type Question = (facts: Facts) => boolean
export type Change = Partial<Facts> | ((facts: Facts) => Partial<Facts>)

/** The first rule of a list whose question holds is the one that applies. With none, the step cannot be taken. */
export interface Rule {
  if?: Question
  /** A screen, or a decision that leads to one. Without it the screen stays. */
  to?: string
  set?: Change
}

/** The steps of one screen, as they are written. */
export type Rules = Partial<Record<Step, Rule | Rule[]>>

/** A screen, or `closed` before the first launch. */
export type Place = Screen | 'closed'

/** The steps of one screen, the app's own among them. */
export type RulesByStep = Map<string, Rule[]>

export function applyChange(change: Change | undefined, facts: Facts): Facts {
  return { ...facts, ...(typeof change === 'function' ? change(facts) : change) }
}

/** The same rule, with `change` made before its own. */
export const withChange = (change: Change, rule: Rule): Rule => ({
  ...rule,
  set: (facts) => applyChange(rule.set, applyChange(change, facts)),
})

/** The same rule, for when `question` holds too. */
export const onlyIf = (question: Question, rule: Rule): Rule => ({
  ...rule,
  if: (facts) => question(facts) && (rule.if?.(facts) ?? true),
})

export const appliesTo = (facts: Facts, rules: readonly Rule[]): boolean =>
  rules.some((rule) => rule.if?.(facts) ?? true)
