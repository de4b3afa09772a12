import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { headlessDriver } from './headless.ts'

const sound = headlessDriver()
const passes = () => true

describe('coverage names', () => {
  it('each check, action and part that is missing, and what it would catch', () => {
    const { blindSpots, report } = createJourney({ driver: { ...sound, see: { signedOut: passes } } }).coverage()
    expect(blindSpots).toMatchObject({
      'see.padlocks': expect.stringContaining('keeps its padlocks after a login'),
      'see.idle': expect.stringContaining('spinner'),
      'see.providerLogin': expect.stringContaining("never opens the provider's page"),
      'see.stopped': expect.stringContaining('plays on'),
      'do.stop': expect.stringContaining('has left'),
      'the part secondProvider': expect.stringContaining('fixed provider'),
      'the part otherTabs': expect.stringContaining("another tab's logout"),
    })
    expect(blindSpots).not.toHaveProperty(['see.signedOut'])
    expect(report).toContain('\nAdd see.idle, to catch a spinner that stays\n')
  })

  it.each([
    [passes, true],
    [sound.see.signedIn, false],
  ])('a check that has run and never looked at the provider (%#)', async (signedIn, isNamed) => {
    const journey = createJourney({ driver: { ...sound, see: { signedIn } } })
    await journey.plan('launch', 'signIn', 'pickProvider', 'logIn').run()
    expect('a look at provider in see.signedIn' in journey.coverage().blindSpots).toBe(isNamed)
  })
})

it('the steps of a part that suits any app are generated only with it, and can be planned without', async () => {
  const stepsOf = (parts) =>
    createJourney({ driver: sound, parts })
      .everyTransition()
      .flatMap(({ steps }) => steps)
  expect(stepsOf([])).not.toContain('serviceFails')
  expect(stepsOf(['trouble'])).toContain('serviceFails')
  await createJourney({ driver: sound }).plan('signedInEarlier', 'launch', 'serviceFails', 'play').run()
})
