import { describe, expect, it } from 'vitest'
import { APPS, headlessJourney } from '../testing/headless.ts'

const servedApps = Object.entries(APPS).filter(([, { parts }]) => !parts?.includes('appleSso'))

describe.each(servedApps)('the remote client in %s, with two instances in turn', (_, app) => {
  const journey = headlessJourney({ ...app, gateway: true })

  for (const plan of [...journey.everyTransition(), ...journey.randomWalks({ count: 2 })]) it(plan.title, plan.run)

  it('has by now taken each transition of the model', () => {
    expect(journey.coverage()).toMatchObject({ screens: { missed: [] }, transitions: { missed: [] }, unchecked: [] })
  })
})
