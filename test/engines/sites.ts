import { readFileSync } from 'node:fs'
import { serveSandbox } from 'tve-enabler/sandbox'
import { onTestFinished } from 'vitest'
import { bundleScriptTag } from '../../scripts/build-script-tags.ts'
import { serveFiles } from '../browser/site.ts'
import type { View } from './browser.ts'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')
const FILES = {
  '/sdk.js': await bundleScriptTag('tve-enabler-compat.min.js'),
  '/client.js': await bundleScriptTag('tve-enabler.min.js'),
}
const RECORD_ERRORS = `
  var errors = [], start = entitlementLoaded
  entitlementLoaded = function () {
    start()
    ae.bind('errorEvent', function (event) { if (event.errorId === 'UNSUPPORTED') errors.push(event.message) })
  }`

/** A provider and a broadcaster for one test. As real providers do, this one forbids frames unless it is told otherwise. */
export async function openSites({ allowsFrames = false } = {}) {
  /** The paths of the provider's pages that were asked for. */
  const visits = []
  const sandbox = await serveSandbox({
    keyBits: 1024,
    providers: [{ id: 'cablevue', displayName: 'CableVue' }],
    async routes(request, { fetch }) {
      const { pathname } = new URL(request.url)
      if (!/\/(login|logout)$/.test(pathname)) return
      visits.push(pathname)
      const response = await fetch(request)
      if (!allowsFrames) response.headers.set('x-frame-options', 'DENY')
      // The logout page stays until the test goes on or back.
      return new Response((await response.text()).replace(/<meta http-equiv="refresh"[^>]*>/, ''), response)
    },
  })
  const site = await serveFiles({ ...FILES })
  onTestFinished(() => Promise.all([sandbox.close(), site.close()]))

  const fill = (html, script) =>
    html
      .replace('SDK_URL', `/sdk.js?baseUrl=${sandbox.baseUrl}`)
      .replace('BASE_URL', sandbox.baseUrl)
      .replace('SOFTWARE_STATEMENT', sandbox.softwareStatement)
      .replace('</body>', `<script>${script}</script></body>`)
  function serve(html, origin = site.origin, path = `/page-${Object.keys(site.files).length}`) {
    site.files[path] = html
    return origin + path
  }
  const dropInHtml = (script = '') => fill(read('../browser/compat/cookbook.html'), `${RECORD_ERRORS}; ${script}`)

  return {
    sandbox,
    visits,
    serve,
    /** The same server, as a browser's other site. */
    otherSite: site.origin.replace('127.0.0.1', 'localhost'),
    dropInHtml,
    dropIn: (script?) => serve(dropInHtml(script)),
    app: (script = '') => serve(fill(read('app.html'), `${script}; start()`)),
  }
}

async function pressOnProviderPage(view: View, label: string) {
  await view.shows(label)
  const button = `Array.from(document.querySelectorAll('button')).find((button) => button.textContent.trim() === '${label}')`
  await view.does(`${button}.click()`)
}

export const logInAt = (view: View) => pressOnProviderPage(view, 'Log in as basic')
export const logOutAt = (view: View) => pressOnProviderPage(view, 'Continue')
