import type { AccessEnablerOptions } from '../index.ts'
import type { RemoteOptions } from '../remote/index.ts'
import { checkFlag, checkFunction, checkFunctions, checkKeys, checkNames, checkText, checkWhole } from './checks.ts'
import type { Driver } from './driver.ts'
import { listOf } from './model/custom.ts'
import type { CustomFacts } from './model/facts.ts'
import { NEEDS, type Needs } from './model/needs.ts'
import type { Shape } from './model/shape.ts'
import { ALL_STEPS, ASPECTS, OUTCOMES, PARTS, SCREENS, type JourneyPart, type Step } from './model/vocabulary.ts'
import { readNames } from './names.ts'
import { readCustom } from './read-custom.ts'
import type { JourneyNames, JourneyOptions } from './types.ts'

/** What a driver's `launch` is handed, for either client. */
export type ClientOptions = AccessEnablerOptions | RemoteOptions

export type AnyOptions = JourneyOptions<unknown, unknown, string, CustomFacts, boolean>

/** The options, checked and completed. */
export interface Settings extends Shape, Pick<JourneyOptions, 'inspect'> {
  driver: Driver<unknown, unknown, ClientOptions>
  gateway: boolean
  names: JourneyNames
  serve: Exclude<JourneyOptions['serve'], boolean>
  patienceMs: number
  maxReplays: number
  timeoutMs: number | undefined
  traceDir: string | false
  /** The reason for each step that is left out. */
  leftOut: Partial<Record<string, string>>
}

const OPTIONS = [
  'driver',
  'gateway',
  'flow',
  'parts',
  'custom',
  'skip',
  'names',
  'serve',
  'patienceMs',
  'maxReplays',
  'timeoutMs',
  'traceDir',
  'inspect',
]
const HOOKS = ['launch', 'close', 'launchPhone', 'closePhone', 'advance', 'always', 'describe']
const ACTIONS = [
  ...new Set(Object.values(NEEDS).flatMap((needs) => needs.action ?? [])),
  ...['comeBack', 'logIn', 'failLogin', 'finishLogout'],
]
const PLAYER_STEPS: readonly Step[] = ['stop', 'leavePlay', 'reload', 'streamsRunOut']

function checkDriver(driver: Settings['driver']): void {
  checkKeys('driver', driver, [...HOOKS, 'do', 'see'])
  const { do: actions, see, ...hooks } = driver
  checkFunctions('driver', hooks, HOOKS)
  if (!driver.launch) throw new TypeError('driver.launch is missing. Give a function that starts the app.')
  checkFunctions('driver.do', actions, ACTIONS)
  checkFunctions('driver.see', see, [...SCREENS, ...OUTCOMES, ...ASPECTS])
  if (actions.typeCode && !driver.launchPhone) {
    throw new TypeError('driver.do.typeCode needs driver.launchPhone, which opens the activation page.')
  }
  if (!Object.values(see).some(Boolean) && !driver.always) {
    throw new TypeError('driver.see is empty, so nothing on screen is checked.')
  }
}

function checkParts(parts: readonly JourneyPart[], { serve, gateway }: AnyOptions): void {
  checkNames('parts', parts, PARTS)
  const has = (part: JourneyPart): boolean => parts.includes(part)
  if (has('tempPass') && has('promotionalPass')) {
    throw new TypeError('One journey has one pass. Give tempPass and promotionalPass a journey each.')
  }
  if (has('appleSso') && serve) {
    throw new TypeError('The part appleSso hands the app a bridge, so it cannot be used with serve.')
  }
  if (has('appleSso') && gateway) throw new TypeError('The remote client has no appleSso, so gateway cannot have it.')
}

export function readSettings(options: AnyOptions): Settings {
  checkKeys('The options object', options, OPTIONS)
  const { driver, flow = 'redirect', parts = [], skip = [], names = {}, serve, inspect } = options
  const { gateway = false, timeoutMs, traceDir = 'node_modules/.cache/tve-enabler' } = options
  checkDriver(driver)
  checkNames('flow', [flow], ['redirect', 'second-screen'])
  checkFlag('gateway', gateway)
  checkParts(parts, options)
  checkNames(
    'skip',
    skip,
    ALL_STEPS.filter((step) => step !== 'launch'),
  )
  if (serve && serve !== true) checkKeys('serve', serve, ['port', 'routes'])
  checkFunction('inspect', inspect)
  if (timeoutMs !== undefined && timeoutMs !== Infinity) checkWhole('timeoutMs', timeoutMs, 1, 2 ** 31 - 1)
  if (traceDir !== false) checkText('traceDir', traceDir)
  const leavesPage = flow === 'redirect' && !driver.do.comeBack
  const custom = readCustom(options.custom ?? {})
  const holdsPlays = [...custom.screens.values()].some(({ interrupts }) => listOf(interrupts).includes('play'))

  const applies = (needs: Needs): boolean =>
    (needs.flow ?? flow) === flow &&
    !(needs.webView && leavesPage) &&
    (needs.parts?.some((part) => parts.includes(part)) ?? true)

  function reasonToLeaveOut(step: Step): string | undefined {
    const { action, check, clock, sameProcess, freePlay } = NEEDS[step]
    if (skip.includes(step)) return 'it is in skip'
    if (action && !driver.do[action]) return `the driver has no do.${action}`
    if (check && !driver.see[check]) return `the driver has no see.${check}`
    if (freePlay && holdsPlays) return 'a screen of yours interrupts play'
    if (sameProcess && serve) return 'the app is in another process'
    return clock && serve && !driver.advance ? 'the driver has no advance' : undefined
  }

  const relevant = ALL_STEPS.filter((step) => applies(NEEDS[step]) && !custom.steps.has(step))
  const steps = relevant.filter((step) => !reasonToLeaveOut(step))
  return {
    driver,
    gateway,
    flow,
    parts,
    leavesPage,
    steps,
    startsOffline: !!driver.see.unavailable,
    followsErrors: !!driver.see.noError,
    followsPlayer: !!driver.see.stopped || steps.some((step) => PLAYER_STEPS.includes(step)),
    custom,
    leftOut: Object.fromEntries(
      relevant.filter((step) => !steps.includes(step)).map((step) => [step, reasonToLeaveOut(step)]),
    ),
    names: readNames(names),
    serve: serve === true ? {} : serve || undefined,
    patienceMs: checkWhole('patienceMs', options.patienceMs ?? (serve ? 10_000 : 1000), 0, 600_000),
    maxReplays: checkWhole('maxReplays', options.maxReplays ?? (serve ? 4 : 200), 0, 100_000),
    timeoutMs,
    traceDir,
    inspect,
  }
}
