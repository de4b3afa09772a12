import { createAccessEnabler, EntitlementError, memoryStorage } from 'tve-enabler'
import { exports as entryPoints } from 'tve-enabler/package.json'

// This app has React, and not Vue.
const subpaths = Object.keys(entryPoints).filter((path) => /^\.\/\w+$/.test(path) && path !== './vue')

test.each(subpaths)('loads %s', (path) => {
  const names = Object.keys(require(`tve-enabler${path.slice(1)}`))
  expect(names.length === 0).toBe(path === './polyfills')
})

test('signs in, restarts, plays and logs out against the sandbox', async () => {
  const { createSandbox, createVirtualClock } = require('tve-enabler/sandbox')
  const clock = createVirtualClock()
  const sandbox = createSandbox({ clock })
  const { baseUrl, softwareStatement, http } = sandbox
  const storage = globalThis.localStorage ? undefined : memoryStorage()
  const launch = async () => {
    const delegate = {
      displayProviderDialog: () => tv.setSelectedProvider('fiberline'),
      navigateToUrl: (url) => tv.handleExternalURL(sandbox.login(url)),
    }
    const tv = createAccessEnabler({
      baseUrl,
      softwareStatement,
      http,
      clock,
      storage,
      domainName: 'example.tv',
      delegate,
    })
    await tv.setRequestor('EXAMPLE')
    return tv
  }

  const first = await launch()
  await first.getAuthentication()
  first.stop()

  const tv = await launch()
  expect(tv.getSnapshot().status).toBe('signedIn')
  await expect(tv.getAuthorization('premium')).rejects.toBeInstanceOf(EntitlementError)
  const { mediaToken } = await tv.getAuthorization('news')
  expect(require('tve-enabler/tokens').parseToken(mediaToken)).toMatchObject({ resource: 'news' })
  await tv.logout()
  expect(sandbox.profiles()).toEqual([])
  tv.stop()
})

test('draws a chart, for which it loads the layout engine', async () => {
  const { renderSvg } = require('tve-enabler/inspect')
  expect(await renderSvg(require('tve-enabler/machines').logoutMachine)).toContain('<svg')
})

test('knows an error of another copy of the package', () => {
  jest.isolateModules(() => {
    const other = require('tve-enabler')
    expect(other.createAccessEnabler).not.toBe(createAccessEnabler)
    expect(() => other.createAccessEnabler({})).toThrow(EntitlementError)
  })
})
