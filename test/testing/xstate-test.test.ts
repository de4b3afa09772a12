import { createTestModel } from '@xstate/test'
import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it, onTestFinished } from 'vitest'
import { headlessDriver, headlessJourney } from './headless.ts'

describe.each(['redirect', 'second-screen'])('the %s journey through createTestModel', (flow) => {
  const journey = headlessJourney({ flow, skip: ['goOffline', 'providerEndsSignIn', 'signInExpires'] })

  for (const path of createTestModel(journey.model).getShortestPaths()) {
    it(path.description, async () => {
      const session = await journey.open()
      onTestFinished(session.close)
      await path.test(session)
    })
  }

  it('has by now shown each screen', () => {
    expect(journey.coverage().screens).toEqual({ total: flow === 'redirect' ? 5 : 4, missed: [] })
  })
})

it('fails a path of createTestModel at the step that the app gets wrong', async () => {
  const driver = headlessDriver()
  const journey = createJourney({ driver: { ...driver, do: { ...driver.do, cancel() {} } } })
  const steps = ['launch', 'signIn', 'cancel'].map((type) => ({ type }))
  const [path] = createTestModel(journey.model).getPathsFromEvents(steps)
  const session = await journey.open()
  onTestFinished(session.close)
  await expect(path.test(session)).rejects.toThrow('The step "cancel" failed.')
})
