// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest'
import { APPS, journeyOf } from './apps.ts'

// `WALKS=200 SEED=7` makes this the full run, in which the remote client takes each transition too.
const { WALKS, SEED = 1 } = process.env

describe.each(Object.keys(APPS))('the correct %s app', (name) => {
  const journey = journeyOf(name)
  const walks = journey.randomWalks({ seed: Number(SEED), count: Number(WALKS ?? 2) })
  const transitions = journey.everyTransition()

  describe('on the client', () => {
    for (const plan of [...transitions, ...walks]) it(plan.title, plan.run)

    it('has by now taken each transition, and has no blind spot', () => {
      const { transitions, blindSpots } = journey.coverage()
      expect([transitions.missed, blindSpots]).toEqual([[], {}])
    })
  })

  describe('on the remote client', () => {
    const remote = journeyOf(name, { gateway: true })
    for (const { title, steps } of [...(WALKS ? transitions : journey.shortestPaths()), ...walks]) {
      it(title, remote.plan(...steps).run)
    }
  })
})
