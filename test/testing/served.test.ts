import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { headlessDriver, remoteDriver } from './headless.ts'

describe('a journey with serve', () => {
  const options = { serve: true, patienceMs: 30_000 }

  it.each([
    ['redirect', 'launch play pickProvider logIn playExcluded signInExpires signIn logIn signOut finishLogout'],
    ['redirect', 'serviceSlows launch play serviceThrottles pickOtherProvider logIn serviceFails play goOnline play'],
    ['second-screen', 'launch signIn pickProvider restart logIn goOffline play goOnline play'],
  ])('runs the %s flow over loopback', async (flow, steps) => {
    const journey = createJourney({ ...options, flow, driver: remoteDriver() })
    await expect(journey.plan(...steps.split(' ')).run()).resolves.toBeUndefined()
  })

  it('runs the remote client through a gateway on loopback', async () => {
    const journey = createJourney({ ...options, gateway: true, driver: remoteDriver() })
    const steps = 'launch play pickProvider logIn playExcluded restart play signOut finishLogout'
    await expect(journey.plan(...steps.split(' ')).run()).resolves.toBeUndefined()
  })

  it("serves the app's own routes for the length of the run", async () => {
    let origin
    const driver = {
      launch: ({ options }) => fetch(`${(origin = options.baseUrl)}/app`).then((response) => response.text()),
      do: {},
      see: { signedOut: ({ app }) => app === 'The app' },
    }
    const routes = ({ url }) => (url.endsWith('/app') ? new Response('The app') : undefined)
    await createJourney({ ...options, driver, serve: { routes } })
      .plan('launch')
      .run()
    await expect(fetch(`${origin}/app`)).rejects.toThrow('fetch failed')
  })

  it('leaves out the steps that take time, when the driver cannot move the clock', () => {
    const { leftOut } = createJourney({ ...options, driver: headlessDriver() }).coverage()
    expect(leftOut).toMatchObject({
      goOffline: 'the driver has no advance',
      signInExpires: 'the driver has no advance',
    })
  })
})
