import { createJourney } from 'tve-enabler/testing'
import { describe, expect, it } from 'vitest'
import { headlessDriver, headlessJourney } from './headless.ts'

const driver = headlessDriver()

describe('a mistake is refused by name', () => {
  it.each([
    [undefined, 'The options object must be an object, not undefined.'],
    [{}, 'driver must be an object, not undefined.'],
    [{ driver, flwo: 'redirect' }, 'The options object has no "flwo".'],
    [{ driver, flow: 'tv' }, 'flow has no "tv". Use one of: redirect, second-screen.'],
    [{ driver: { ...driver, launch: undefined } }, 'driver.launch is missing.'],
    [{ driver: { ...driver, do: { signin() {} } } }, 'driver.do has no "signin".'],
    [{ driver: { ...driver, do: { signIn: '#sign-in' } } }, 'driver.do.signIn must be a function.'],
    [{ driver: { ...driver, see: { home() {} } } }, 'driver.see has no "home".'],
    [{ driver: { ...driver, see: {} } }, 'driver.see is empty'],
    [{ driver: { ...driver, launchPhone: undefined, do: { typeCode() {} } } }, 'needs driver.launchPhone'],
    [{ driver, parts: 'tempPass' }, 'parts must be an array.'],
    [{ driver, parts: ['tempPass', 'promotionalPass'] }, 'One journey has one pass.'],
    [{ driver, parts: ['appleSso'], serve: true }, 'cannot be used with serve'],
    [{ driver, parts: ['appleSso'], gateway: true }, 'The remote client has no appleSso'],
    [{ driver, gateway: 'https://tve.example.tv' }, 'gateway must be true or false'],
    [{ driver, skip: ['launch'] }, 'skip has no "launch".'],
    [{ driver, serve: 8080 }, 'serve must be an object, not 8080.'],
    [{ driver, inspect: {} }, 'inspect must be a function.'],
    [{ driver, names: { requestorId: '' } }, 'names.requestorId must be a string that is not empty.'],
    [{ driver, names: { provider: 'Comcast' } }, 'names.provider must be an object, not "Comcast".'],
    [{ driver, names: { pass: { id: 'free' } } }, 'names.pass.displayName must be a string that is not empty.'],
    [{ driver, names: { provider: { id: 'temppass', displayName: 'T' } } }, 'must have different ids'],
    [{ driver, names: { included: [] } }, 'names.included must list a resource.'],
    [{ driver, names: { included: ['news', 4] } }, 'names.included[1] must be a string that is not empty.'],
    [{ driver, names: { included: ['premium'] } }, '"premium" is in both'],
    [{ driver, patienceMs: -1 }, 'patienceMs must be a whole number from 0 to 600000, not -1.'],
  ])('in the options (%#)', (options, message) => {
    expect(() => createJourney(options)).toThrow(message)
  })

  it.each([
    [(journey) => journey.randomWalks({ length: 201 }), 'length must be a whole number from 1 to 200, not 201.'],
    [(journey) => journey.randomWalks({ seed: '7' }), 'seed must be a whole number from 0 to 4294967295, not "7".'],
    [(journey) => journey.everyTransition({ all: true }), 'everyTransition has no "all".'],
    [(journey) => journey.plan(), 'A plan needs steps'],
    [(journey) => journey.plan('launch', 'login'), 'The journey has no "login".'],
    [
      (journey) => journey.plan('launch', 'signOut'),
      'Step 2, "signOut", cannot be taken: on signedOut the choices are',
    ],
    [(journey) => journey.plan('launch', 'restart'), 'Step 2, "restart", cannot be taken: it is in skip.'],
  ])('in a plan (%#)', (ask, message) => {
    expect(() => ask(headlessJourney({ skip: ['restart'] }))).toThrow(message)
  })
})

describe("an app's own names", () => {
  const names = {
    requestorId: 'A&E / "HD"',
    domainName: 'watch.example.com',
    provider: { id: 'skyband', displayName: '<b>Télé</b>' },
    pass: { id: '__proto__', displayName: 'Try it' },
    included: ['<rss><channel><title>50% + more?</title></channel></rss>'],
    excluded: ['news'],
  }

  it.each(['redirect', 'second-screen'])('reach the sandbox and the driver unchanged, in the %s flow', async (flow) => {
    const played = []
    const see = { ...driver.see, playing: (scene) => played.push([scene.provider, scene.resource]) }
    await createJourney({ driver: { ...driver, see }, flow, names, parts: ['tempPass'] })
      .plan('launch', 'play', 'pickPass', 'upgrade', 'pickProvider', 'logIn', 'play', 'playExcluded', 'openGuide')
      .run()
    expect(played).toEqual([names.pass, names.provider].map((provider) => [provider, names.included[0]]))
  })
})
