import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { headlessDriver } from './headless.ts'

/** The steps after which `see.stopped` was called. */
async function stoppedAfter(steps, { webView = true } = {}) {
  const calls = []
  const driver = { ...headlessDriver({ webView }), see: { stopped: ({ step }) => calls.push(step) } }
  await createJourney({ driver })
    .plan(...steps.split(' '))
    .run()
  return calls.join(' ')
}

describe('see.stopped', () => {
  it('is called until a play is permitted, and again from a sign-out or a restart', async () => {
    const steps = 'launch play pickProvider logIn goOffline goOnline restart play signOut finishLogout'
    expect(await stoppedAfter(steps)).toBe('launch play pickProvider restart signOut finishLogout')
  })

  it('lets a programme go on past the end of the sign-in', async () => {
    const steps = 'launch play pickProvider logIn signInExpires signIn cancel'
    expect(await stoppedAfter(steps)).toBe('launch play pickProvider')
  })

  it("is not called while the provider's page has replaced the app", async () => {
    const steps = 'launch signIn pickProvider logIn play signOut finishLogout'
    expect(await stoppedAfter(steps, { webView: false })).toBe('launch signIn logIn finishLogout')
  })

  it('adds a sign-out in mid-play to the transitions, and without it there is none', () => {
    const driver = headlessDriver()
    const missed = (stopped) =>
      createJourney({ driver: { ...driver, see: { ...driver.see, stopped } } }).coverage().transitions.missed
    expect(missed(() => true)).toContain('signedIn (playing): signOut → providerLogout')
    expect(missed(undefined).join()).not.toContain('playing)')
  })
})

it('calls driver.always after each step for which there is an app', async () => {
  const steps = 'launch retry goOnline retry signIn cancel'
  const driver = headlessDriver()
  const called = []
  const always = ({ step, screen }) => called.push(`${step} ${screen}`)
  await createJourney({ driver: { ...driver, always } })
    .plan('goOffline', ...steps.split(' '))
    .run()
  expect(called).toEqual([
    'launch unavailable',
    'retry unavailable',
    'goOnline unavailable',
    'retry signedOut',
    'signIn picker',
    'cancel signedOut',
  ])
})
