import { describe, expect, it } from 'vitest'
import { createWorld } from '../../support/world.ts'

const refusal = (message) =>
  expect.objectContaining({ code: 'invalid_argument', message: expect.stringMatching(message) })

describe('an option', () => {
  it.each([
    ...['Flow', 'redirectURL', 'deviceinfo', 'SSO', 'tempPassId', 'visitorID', 'handleSvc'],
    ...['delegates', 'store', 'fetch', 'timers', 'inspector', 'gatewayURL'],
  ])('that is misspelt as %s is refused by name', (name) => {
    expect(() => createWorld().create({ [name]: undefined })).toThrow(refusal(`no "${name}"\\. Use: `))
  })

  it.each([
    [{ flow: 'tv' }, /flow must be 'redirect' or 'second-screen'/],
    [{ redirectUrl: 7 }, /redirectUrl must be an absolute URL/],
    [{ deviceInfo: 'Tizen' }, /deviceInfo must be an object/],
    [{ sso: { platformtoken: 'x' } }, /sso has no "platformtoken"/],
    [{ sso: { serviceToken: 7 } }, /serviceToken must be text/],
    [{ tempPassIdentity: 'hashed' }, /tempPassIdentity must be an object/],
    [{ visitorId: 7 }, /visitorId must be text/],
    [{ handleSVC: 'yes' }, /handleSVC must be true or false/],
    [{ delegate: 'app' }, /delegate must be an object/],
    [{ storage: new Map() }, /storage must be an object with getItem, setItem/],
    [{ clock: Date }, /clock must be/],
    [{ inspect: true }, /inspect must be/],
  ])('is refused when it is %j', (given, message) => {
    expect(() => createWorld().create(given)).toThrow(refusal(message))
  })

  it.each(['visitorId', 'tempPassIdentity', 'redirectUrl'])(
    "whose function throws fails the call that needs it, with none of that error's text: %s",
    async (name) => {
      const world = createWorld()
      const app = world.create({ [name]: () => Promise.reject(new Error('a secret')) })
      const provider = name === 'tempPassIdentity' ? 'promopass' : 'cablevue'
      app.setRequestor('EXAMPLE')
      const error = await world.failure((await app.beginLogin(provider)).promise)
      expect([error.code, error.message.includes('a secret')]).toEqual(['invalid_argument', false])
    },
  )
})
