import { serveSandbox } from 'tve-enabler/sandbox'
import { afterAll, beforeAll, expect } from 'vitest'
import { bundleScriptTag } from '../../../scripts/build-script-tags.ts'
import { useChromium } from '../chromium.ts'
import { serveFiles } from '../site.ts'

// Importing this file starts a Chromium, a sandbox and a site for the test file.

export const SIGNED_OUT = [0, 'User Not Authenticated Error']
export const SIGNED_IN = [1, '']
export const WITH_AND_WITHOUT = ['', '&sdk=4']
export const DAY = 86_400_000

export const newProfile = useChromium()
export let sandbox
export let site

beforeAll(async () => {
  sandbox = await serveSandbox({ keyBits: 1024, providers: ['cablevue', 'fiberline'], lifetimes: { profile: DAY } })
  site = await serveFiles({ '/sdk.js': await bundleScriptTag('tve-enabler-compat.min.js') })
})
afterAll(() => Promise.all([sandbox?.close(), site?.close()]))

export function serve(html) {
  const path = `/page-${Object.keys(site.files).length}`
  site.files[path] = `<!doctype html><title>A page for Adobe's SDK</title><body>${html}`
  return site.origin + path
}

/** What each page has: a record of its callbacks, a picker, and a start. A test's own script replaces parts of it. */
export const commonScript = () => `<script>
  var statuses = [], tokens = []
  function setAuthenticationStatus(status, errorCode) { statuses.push([status, errorCode]); onStatus(status) }
  function onStatus() {}
  function setToken(resource, token) { tokens.push({ resource: resource, token: token }) }
  function displayProviderDialog(providers) {
    document.querySelectorAll('button').forEach(function (button) { button.remove() })
    providers.forEach(function (provider) {
      var button = document.body.appendChild(document.createElement('button'))
      button.textContent = provider.ID
      button.onclick = function () { api.setSelectedProvider(provider.ID) }
    })
  }
  function findApi() { return new Adobe.AccessEnabler('${sandbox.softwareStatement}') }
  function entitlementLoaded() {
    window.api = findApi()
    api.setRequestor('EXAMPLE')
    api.checkAuthentication()
  }
</script>`

export const pageWith = (settings, script = '') =>
  serve(
    `<script src="/sdk.js?baseUrl=${sandbox.baseUrl}${settings}"></script>${commonScript()}<script>${script}</script>`,
  )

export const click = (page, name) => page.getByRole('button', { name, exact: true }).click()
/** The page may be between two documents. */
export const valueIn = (page, expression) => expect.poll(() => page.evaluate(expression).catch(() => {}))

export async function logIn(page, call = 'api.getAuthentication()', providerId = 'cablevue') {
  await valueIn(page, 'statuses').toEqual([SIGNED_OUT])
  await page.evaluate(call)
  await click(page, providerId)
  await click(page, 'Log in as basic')
  await valueIn(page, 'statuses').toEqual([SIGNED_IN])
  return page
}

export const open = async (url) => (await newProfile()).open(url)
export const signedIn = async (url) => logIn(await open(url))

/** Resolves once a later call has been answered, so that whatever was due before it has come. */
export const quiet = (page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => [
        (window.preauthorizedResources = resolve),
        window.api.checkPreauthorizedResources(['news'], false),
      ]),
  )
