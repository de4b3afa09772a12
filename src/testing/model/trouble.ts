import { online, type JourneyFacts as Facts } from './facts.ts'
import { appliesTo, applyChange, onlyIf, withChange, type Question, type Rule, type Rules } from './rules.ts'
import type { Step } from './vocabulary.ts'

const ASKING: readonly Step[] = [
  'launch',
  'retry',
  'signIn',
  'pickProvider',
  'pickOtherProvider',
  'logIn',
  'play',
  'playExcluded',
]

/** Trouble lasts for one step, and that is one which it can affect. Otherwise it would multiply the model's states. */
const MET_BY: Record<Exclude<Facts['trouble'], 'none'>, readonly Step[]> = {
  slow: ASKING,
  throttling: ASKING,
  failing: [...ASKING, 'restart', 'foreground', 'refreshProfile', 'signOut', 'codeExpires', 'goOnline'],
  full: ['play'],
  // What tells the viewer so may well be modal.
  blocked: ['takeOver', 'stop', 'restart'],
}

const ONSETS: readonly Step[] = ['serviceSlows', 'serviceThrottles', 'serviceFails', 'streamsRunOut']

export const isOnset = (step: Step): boolean => ONSETS.includes(step)

/** The steps that bring trouble, for a screen on which the next step asks the service `when` this holds. */
export const troubleIf = (when: Question = () => true): Rules => ({
  serviceSlows: onlyIf(when, { if: online, set: { trouble: 'slow' } }),
  serviceThrottles: onlyIf(when, { if: online, set: { trouble: 'throttling' } }),
  serviceFails: onlyIf(when, {
    if: (facts) => facts.online && !facts.owesLogout && !facts.changing,
    set: { trouble: 'failing', online: false },
  }),
})

/** One screen's rules, such that trouble is met by the very next step, and comes only where such a step exists. */
export function withTrouble(rulesByStep: Map<Step, Rule[]>): Map<Step, Rule[]> {
  const canBeMet = (facts: Facts): boolean =>
    facts.trouble !== 'none' && MET_BY[facts.trouble].some((step) => appliesTo(facts, rulesByStep.get(step) ?? []))

  function limited(step: Step, rule: Rule): Rule {
    const fits: Question = ({ trouble }) => trouble === 'none' || MET_BY[trouble].includes(step)
    const leadsOn = isOnset(step) ? onlyIf((facts) => canBeMet(applyChange(rule.set, facts)), rule) : rule
    return onlyIf(fits, withChange({ trouble: 'none' }, leadsOn))
  }
  return new Map([...rulesByStep].map(([step, rules]) => [step, rules.map((rule) => limited(step, rule))]))
}
