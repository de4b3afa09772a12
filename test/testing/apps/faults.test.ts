// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest'
import { firstFailure, UNHURRIED } from '../failing.ts'
import { journeyOf } from './apps.ts'
import { plant } from './plant.ts'
import { faults as react } from './react/faults.ts'
import { faults as tv } from './tv/faults.ts'
import { faults as vue } from './vue/faults.ts'

// With `SEARCH=1`, the generated plans must find each fault too.
const { SEARCH } = process.env

describe.each(Object.entries({ react, vue, tv }))('the kit catches a %s app that', (name, faults) => {
  const options = { ...UNHURRIED, maxReplays: 0 }
  const correct = journeyOf(name, { ...options, app: plant(name, []) })

  for (const [does, story, says, ...edits] of faults) {
    it(does, async () => {
      const steps = story.split(' ')
      const faulty = journeyOf(name, { ...options, app: plant(name, edits) })
      const failure = await firstFailure([faulty.plan(...steps)])
      expect(failure).toMatchObject({ steps, message: expect.stringContaining(says) })
      expect(steps.length).toBeLessThanOrEqual(6)
      await correct.plan(...steps).run()
      if (SEARCH) expect(await firstFailure(faulty.everyTransition())).toMatchObject({ name: 'JourneyFailure' })
    })
  }
})
