import { describe, expect, it } from 'vitest'
import { APPS, WORLDLY_APPS, headlessJourney } from './headless.ts'

describe.each(Object.entries({ ...APPS, ...WORLDLY_APPS }))('the client in %s', (_, app) => {
  const journey = headlessJourney(app)
  const plans = [...journey.everyTransition(), ...journey.randomWalks({ count: 2 })]

  for (const plan of plans) it(plan.title, plan.run)

  it('has by now taken each transition of the model, and had each screen and outcome checked', () => {
    expect(journey.coverage()).toMatchObject({ screens: { missed: [] }, transitions: { missed: [] }, unchecked: [] })
  })
})
