import { createElement } from 'react'
import { hydrateRoot } from 'react-dom/client'
import { BrowserRouter } from 'react-router'
import { hydrate } from 'svelte'
import { createSSRApp } from 'vue'
import { createClient } from '../../../docs/examples/common/client.ts'
import { App as ReactApp } from '../../../docs/examples/react/App.tsx'
import SvelteApp from '../../../docs/examples/svelte/App.svelte'
import VueApp from '../../../docs/examples/vue/App.vue'

const target = document.getElementById('app')!
const props = { tv: createClient(settings) }

const hydrators = {
  '/react': () =>
    hydrateRoot(target, createElement(BrowserRouter, { basename: '/react' }, createElement(ReactApp, props))),
  '/vue': () => createSSRApp(VueApp, props).mount(target),
  '/svelte': () => hydrate(SvelteApp, { target, props }),
}
hydrators[location.pathname]()
