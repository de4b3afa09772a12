import { checkFunction, checkKeys, checkNames, checkObject, checkText } from './checks.ts'
import type { CustomChange, CustomJourney, CustomScreen, CustomStep } from './custom.ts'
import { listOf, type CustomModel } from './model/custom.ts'
import type { CustomFacts } from './model/facts.ts'
import { NEEDS } from './model/needs.ts'
import { ALL_STEPS, OUTCOMES, SCREENS, YIELDING_NAMES } from './model/vocabulary.ts'

/** Only a press in the app can be held back by one of its screens. */
const INTERRUPTIBLE = ALL_STEPS.filter((step) => NEEDS[step].action && !NEEDS[step].onPhone)
const TAKEN_NAMES: readonly string[] = [...ALL_STEPS, ...SCREENS, ...OUTCOMES, 'closed', 'stopped'].filter(
  (name) => !YIELDING_NAMES.includes(name),
)

function checkName(where: string, name: string): void {
  if (!/^\p{L}[\p{L}\p{N}_-]*$/u.test(name) || name in Object.prototype) {
    throw new TypeError(`${where} cannot have the name ${JSON.stringify(name)}. Use one word, such as enterPin.`)
  }
  if (TAKEN_NAMES.includes(name)) throw new TypeError(`${where}.${name} has the name of something built in. Rename it.`)
}

function checkValues(where: string, facts: object): void {
  for (const [name, value] of Object.entries(facts)) {
    if (value !== null && !['string', 'number', 'boolean'].includes(typeof value)) {
      throw new TypeError(`${where}.${name} must be a string, a number, a boolean or null.`)
    }
  }
}

/** What a function returns can only be checked when it is called. */
function readChange(where: string, change: CustomChange, facts: CustomFacts): CustomChange {
  function checked(values: Partial<CustomFacts>): Partial<CustomFacts> {
    checkKeys(where, values, Object.keys(facts))
    checkValues(where, values)
    return values
  }
  return typeof change === 'function' ? (now) => checked(change(now)) : checked(change)
}

function readScreen(name: string, screen: CustomScreen): CustomScreen {
  const where = `custom.screens.${name}`
  checkName('custom.screens', name)
  checkKeys(where, screen, ['covers', 'interrupts', 'when', 'allows', 'see'])
  checkNames(`${where}.covers`, listOf(screen.covers), SCREENS)
  checkNames(`${where}.interrupts`, listOf(screen.interrupts), INTERRUPTIBLE)
  checkNames(`${where}.allows`, listOf(screen.allows), ALL_STEPS)
  checkFunction(`${where}.when`, screen.when)
  checkFunction(`${where}.see`, screen.see)
  return screen
}

function readStep(name: string, step: CustomStep, screens: Map<string, CustomScreen>, facts: CustomFacts): CustomStep {
  const where = `custom.steps.${name}`
  checkName('custom.steps', name)
  checkKeys(where, step, ['on', 'when', 'to', 'resumes', 'set', 'title', 'do'])
  const places = listOf(step.on)
  if (!places.length) throw new TypeError(`${where}.on is missing. Name the screen on which the step can be taken.`)
  checkNames(`${where}.on`, places, [...SCREENS, ...screens.keys()])
  if (step.to !== undefined && !screens.has(step.to)) {
    throw new TypeError(`${where}.to must name one of custom.screens. Leave it out to go back to the built-in screen.`)
  }
  if (step.resumes && step.to) throw new TypeError(`${where} cannot have both to and resumes.`)
  if (step.title !== undefined) checkText(`${where}.title`, step.title)
  if (!step.do) throw new TypeError(`${where}.do is missing. Give a function that takes the step.`)
  checkFunction(`${where}.do`, step.do)
  checkFunction(`${where}.when`, step.when)
  return { ...step, set: readChange(`${where}.set`, step.set ?? {}, facts) }
}

function readEach<Item>(
  where: string,
  given: Partial<Record<string, Item>>,
  read: (name: string, item: Item) => Item,
): Map<string, Item> {
  checkObject(where, given)
  const items = new Map<string, Item>()
  for (const [name, item] of Object.entries(given)) if (item !== undefined) items.set(name, read(name, item))
  return items
}

export function readCustom(given: CustomJourney): CustomModel {
  checkKeys('custom', given, ['facts', 'screens', 'steps', 'after'])
  const { facts = {}, after = {} } = given
  checkObject('custom.facts', facts)
  checkValues('custom.facts', facts)
  checkKeys('custom.after', after, [...ALL_STEPS, ...SCREENS])
  const screens = readEach('custom.screens', given.screens ?? {}, readScreen)
  return {
    facts,
    screens,
    steps: readEach('custom.steps', given.steps ?? {}, (name, step) => readStep(name, step, screens, facts)),
    after: readEach<CustomChange>('custom.after', after, (name, change) =>
      readChange(`custom.after.${name}`, change, facts),
    ),
  }
}
