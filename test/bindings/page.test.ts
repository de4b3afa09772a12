// @vitest-environment happy-dom
import { attachToPage } from 'tve-enabler/ui'
import { expect, it, onTestFinished } from 'vitest'
import { createDevice, MINUTE } from '../support/device.ts'

function setUp() {
  const device = createDevice()
  async function open() {
    const app = device.create({ redirectUrl: 'https://example.tv/watch' })
    const detach = attachToPage(app, { requestorId: 'EXAMPLE' })
    onTestFinished(detach)
    await device.clock.advance(0)
    return { ...app, detach }
  }
  async function fire(target, type, fields) {
    target.dispatchEvent(Object.assign(new Event(type), fields))
    await device.clock.advance(0)
  }
  window.happyDOM.setURL('https://example.tv/watch')
  return { ...device, open, fire }
}

it('launches, and finishes the login that the page has come back from', async () => {
  const { open, sandbox } = setUp()
  const app = await open()
  sandbox.login((await app.beginLogin()).url)
  app.stop()
  expect((await open()).status()).toBe('signedIn')
})

it('finds a login that ended out of sight when the tab shows again, until it is detached', async () => {
  const { open, fire, sandbox, newRequests } = setUp()
  const app = await open()
  sandbox.login((await app.beginLogin()).url)
  await fire(document, 'visibilitychange')
  expect(app.status()).toBe('signedIn')

  await app.beginLogin('skyband', { force: true })
  app.detach()
  newRequests()
  await fire(document, 'visibilitychange')
  expect(newRequests()).toEqual([])
})

it('does not leave a page that Back has restored on its way to the provider', async () => {
  const { open, fire, clock } = setUp()
  const app = await open()
  await app.beginLogin()
  attachToPage(app, { requestorId: 'EXAMPLE' })()
  await fire(window, 'pageshow', { persisted: false })
  expect(app.status()).toBe('navigating')
  await fire(window, 'pageshow', { persisted: true })
  await clock.advance(MINUTE)
  expect(app.getSnapshot()).toMatchObject({ status: 'signedOut', error: { code: 'authentication_incomplete' } })
})

it('launches again when the network comes back', async () => {
  const { open, fire, sandbox, clock } = setUp()
  sandbox.setOffline(true)
  const app = await open()
  await clock.advance(MINUTE)
  expect(app.status()).toBe('failed')
  sandbox.setOffline(false)
  await fire(window, 'online')
  expect(app.status()).toBe('signedOut')
})

it('refuses to go without a requestor', () => {
  expect(() => attachToPage(setUp().create(), {})).toThrow(/requestorId must be text/)
})
