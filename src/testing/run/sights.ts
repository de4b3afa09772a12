import type { SceneHandler } from '../driver.ts'
import { effectOf, outcomeOf, type Move } from '../model/position.ts'
import { DESCRIPTIONS } from '../model/vocabulary.ts'
import type { Settings } from '../settings.ts'
import { couldKnowGuide, hasGoneWell } from './history.ts'

/** Something that should be so after a step, and the driver's check of it, if it has one. */
export interface Sight {
  name: string
  expected: string
  check: SceneHandler | undefined
}

const sightOf = ({ driver }: Settings, name: keyof typeof DESCRIPTIONS): Sight => ({
  name: `see.${name}`,
  expected: DESCRIPTIONS[name],
  check: driver.see[name],
})

/** What the driver is asked after the last of these moves, in order. */
export function sightsAfter(settings: Settings, moves: readonly Move[], isWatching: boolean): Sight[] {
  const { driver, custom, leavesPage } = settings
  const at = moves.at(-1)?.to
  if (!at || at.value === 'closed') return []
  const { customScreen, player } = at.context
  const sights: Sight[] = []
  if (customScreen) {
    const check = custom.screens.get(customScreen)?.see
    sights.push({ name: `custom.screens.${customScreen}.see`, expected: `the screen "${customScreen}" shows`, check })
  } else {
    for (const name of [at.value, outcomeOf(at)]) if (name) sights.push(sightOf(settings, name))
  }
  // An app that the provider's page has replaced plays nothing, whatever is left of it in this process.
  const isAway = leavesPage && (at.value === 'providerLogin' || at.value === 'providerLogout')
  if (player === 'stopped' && !isAway && !isWatching) sights.push(sightOf(settings, 'stopped'))

  const isAtRest = !customScreen && (at.value === 'signedIn' || at.value === 'signedOut')
  if (driver.see.idle && (isAtRest || at.value === 'unavailable')) sights.push(sightOf(settings, 'idle'))
  if (driver.see.noError && isAtRest && hasGoneWell(settings, moves)) sights.push(sightOf(settings, 'noError'))
  if (driver.see.padlocks && isAtRest && couldKnowGuide(settings, moves)) sights.push(sightOf(settings, 'padlocks'))
  if (driver.always) sights.push({ name: 'always', expected: 'the check in driver.always holds', check: driver.always })
  return sights
}

/** Whether the viewer is sure to be kept waiting in this move, in front of the app. */
export function keepsViewerWaiting(move: Move): boolean {
  const { value, context } = move.from
  const step = effectOf(move)
  const isBehindScreen = step === 'logIn' && (value === 'code' || context.access !== 'none')
  return context.trouble === 'slow' && !!step && !isBehindScreen && !move.to.context.customScreen
}

/** What the driver is asked meanwhile. */
export const sightsWhileWaiting = (settings: Settings, { from }: Move, isWatching: boolean): Sight[] => [
  sightOf(settings, 'waiting'),
  ...(from.context.player === 'stopped' && !isWatching ? [sightOf(settings, 'stopped')] : []),
]
