import { fileURLToPath } from 'node:url'
import { createElement } from 'react'
import { renderToString } from 'react-dom/server'
import { createAccessEnabler } from 'tve-enabler'
import { createSandbox, createVirtualClock, serveSandbox } from 'tve-enabler/sandbox'
import { createServer, mergeConfig, type ViteDevServer } from 'vite'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { createSSRApp } from 'vue'
import { renderToString as renderVue } from 'vue/server-renderer'
import { viteConfig } from '../../docs/examples/common/vite.ts'
import { useChromium } from './chromium.ts'
import { buildExamples } from './examples/build.ts'
import { press, sees, SIGNED_OUT } from './examples/viewer.ts'
import { serveFiles } from './site.ts'

let vite: ViteDevServer
beforeAll(async () => {
  const server = { middlewareMode: true, ws: false, watch: null }
  vite = await createServer(mergeConfig(viteConfig(), { server, optimizeDeps: { noDiscovery: true } }))
  return () => vite.close()
})

const renderers = {
  async react(tv) {
    const { StaticRouter } = await vite.ssrLoadModule(
      fileURLToPath(new URL('examples/server-router.ts', import.meta.url)),
    )
    const app = createElement((await vite.ssrLoadModule('/react/App.tsx')).App, { tv })
    return renderToString(createElement(StaticRouter, { basename: '/react', location: '/react' }, app))
  },
  vue: async (tv) => renderVue(createSSRApp((await vite.ssrLoadModule('/vue/App.vue')).default, { tv })),
  async svelte(tv) {
    const { render } = await vite.ssrLoadModule('svelte/server')
    return render((await vite.ssrLoadModule('/svelte/App.svelte')).default, { props: { tv } }).body
  },
}

describe('rendering on a server', () => {
  it.each(Object.entries(renderers))('draws the idle %s app, with no request and no timer', async (_, render) => {
    const clock = createVirtualClock()
    const { baseUrl, softwareStatement, http, requests } = createSandbox({ clock })
    const tv = createAccessEnabler({ baseUrl, softwareStatement, http, clock })
    expect(await render(tv)).toMatch(/data-status="idle".*Starting….*Play .*news/s)
    await clock.advance(0)
    expect([requests.length, clock.pendingTimers()]).toEqual([0, 0])
  })
})

describe("hydrating a server's page in Chromium", () => {
  const newProfile = useChromium()
  let files: Record<string, string>
  beforeAll(async () => {
    files = await buildExamples([fileURLToPath(new URL('examples/hydrate.ts', import.meta.url))])
  })

  it.each(Object.entries(renderers))('brings the %s app to life, with no mismatch', async (name, render) => {
    const { baseUrl, softwareStatement, close } = await serveSandbox({ keyBits: 512 })
    const settings = { baseUrl, softwareStatement }
    const site = await serveFiles({
      ...files,
      [`/${name}`]: `<div id="app">${await render(createAccessEnabler(settings))}</div>
        <script>var settings = ${JSON.stringify(settings)}, fromServer = document.querySelector('main')</script>
        <script type="module" src="/hydrate.js"></script>`,
    })
    onTestFinished(async () => void (await Promise.all([site.close(), close()])))

    const { context, open, problems } = await newProfile()
    context.on('console', (line) => line.type() === 'warning' && problems.push(line.text()))
    const page = await open(`${site.origin}/${name}`)
    await sees(page, SIGNED_OUT)
    await press(page, 'Sign in')
    await sees(page, 'Choose your TV provider.')
    expect(await page.evaluate('fromServer.isConnected')).toBe(true)
  })
})
