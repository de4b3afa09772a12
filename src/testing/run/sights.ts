import type { SceneHandler } from '../driver.ts'
import { outcomeOf, type Position } from '../model/position.ts'
import { DESCRIPTIONS } from '../model/vocabulary.ts'
import type { Settings } from '../settings.ts'

/** Something that should be so after a step, and the driver's check of it, if it has one. */
export interface Sight {
  name: string
  expected: string
  check: SceneHandler | undefined
}

/** What the driver is asked after a step that leads here, in order. */
export function sightsAt(at: Position, { driver, custom, leavesPage }: Settings): Sight[] {
  if (at.value === 'closed') return []
  const { customScreen, player } = at.context
  const sights: Sight[] = []
  if (customScreen) {
    const check = custom.screens.get(customScreen)?.see
    sights.push({ name: `custom.screens.${customScreen}.see`, expected: `the screen "${customScreen}" shows`, check })
  } else {
    for (const name of [at.value, outcomeOf(at)]) {
      if (name) sights.push({ name: `see.${name}`, expected: DESCRIPTIONS[name], check: driver.see[name] })
    }
  }
  // An app that the provider's page has replaced plays nothing, whatever is left of it in this process.
  const isAway = leavesPage && (at.value === 'providerLogin' || at.value === 'providerLogout')
  if (player === 'stopped' && !isAway) {
    sights.push({ name: 'see.stopped', expected: 'nothing plays', check: driver.see.stopped })
  }
  if (driver.always) sights.push({ name: 'always', expected: 'the check in driver.always holds', check: driver.always })
  return sights
}
