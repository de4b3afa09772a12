// @vitest-environment happy-dom
import { act, createElement, StrictMode, useEffect, useLayoutEffect } from 'react'
import { createRoot } from 'react-dom/client'
import { renderToString } from 'react-dom/server'
import * as forReact from 'tve-enabler/react'
import * as forVue from 'tve-enabler/vue'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createApp, createSSRApp, h, onMounted, shallowRef } from 'vue'
import { renderToString as renderVue } from 'vue/server-renderer'
import { createDevice, MINUTE, SECOND, track } from '../support/device.ts'

globalThis.IS_REACT_ACT_ENVIRONMENT = true
window.happyDOM.setURL('https://example.tv/')

// Each framework has the same app: a page that shows all that the hooks give, and a child that acts as it mounts.

const line = ({ status }, playback, guide, seconds) =>
  [status, playback.status, playback.playing ?? '-', ...guide.map(({ access }) => access), seconds ?? '-'].join(' ')

function reactApp({ tv, onMount, until, ...options }) {
  function Child({ playback }) {
    const client = forReact.useAccessEnabler()
    useLayoutEffect(() => void onMount?.(client, playback), [])
    useEffect(() => void onMount?.(client, playback), [])
    return null
  }
  function Page({ resource }) {
    const playback = forReact.usePlayback({ ...options, resource })
    const guide = forReact.useGuide(['news', 'premium'])
    const text = line(forReact.useSnapshot(), playback, guide, forReact.useCountdown(until, options.clock))
    return createElement('p', null, text, createElement(Child, { playback }))
  }
  const provided = (resource) =>
    createElement(
      forReact.AccessEnablerProvider,
      { client: tv, requestorId: 'EXAMPLE' },
      createElement(Page, { resource }),
    )
  return {
    onServer: () => renderToString(provided('news')),
    mount(element, resource) {
      const root = createRoot(element)
      const show = (resource) => act(() => root.render(createElement(StrictMode, null, provided(resource))))
      show(resource)
      return { show, unmount: () => act(() => root.unmount()) }
    },
  }
}

function vueApp({ tv, onMount, until, ...options }) {
  const resource = shallowRef('news')
  const Child = {
    props: ['playback'],
    setup(props) {
      const client = forVue.useAccessEnabler()
      onMounted(() => void onMount?.(client, props.playback))
      return () => null
    },
  }
  const Page = {
    setup() {
      forVue.provideAccessEnabler(tv, { requestorId: 'EXAMPLE' })
      const playback = forVue.usePlayback({ ...options, resource })
      const [snapshot, guide] = [forVue.useSnapshot(), forVue.useGuide(() => ['news', 'premium'])]
      const seconds = forVue.useCountdown(until, options.clock)
      return () =>
        h('p', [
          line(snapshot.value, playback.value, guide.value, seconds.value),
          h(Child, { playback: playback.value }),
        ])
    },
  }
  return {
    onServer: () => renderVue(createSSRApp(Page)),
    mount(element, first) {
      resource.value = first
      const app = createApp(Page)
      app.mount(element)
      return { show: (next) => (resource.value = next), unmount: () => app.unmount() }
    },
  }
}

describe.each([
  ['React', reactApp, false],
  ['Vue', vueApp, false],
  ['React with the remote client', reactApp, true],
])('%s', (_, defineApp, remote) => {
  function setUp() {
    const device = createDevice({ remote, streamLimit: 1 })
    const { clock, sandbox } = device
    const streams = []
    const settle = (ms = 0) => act(() => clock.advance(ms))
    const define = (tv, options) =>
      defineApp({
        tv,
        clock,
        concurrency: sandbox.concurrency,
        onAuthorization: ({ resource }, { signal }) => streams.push({ resource, signal }),
        ...options,
      })
    async function mount(tv, resource, options) {
      const element = document.createElement('div')
      const { show, unmount } = define(tv, options).mount(element, resource)
      let isMounted = true
      const remove = () => isMounted && ((isMounted = false), unmount())
      onTestFinished(remove)
      await settle()
      return { show, remove, text: () => element.textContent }
    }
    const count = (name) => sandbox.requests.filter(({ endpoint }) => endpoint === name).length
    return { ...device, streams, settle, define, mount, count }
  }

  it('renders idle on a server, with no request and no timer', async () => {
    const { create, define, sandbox, clock } = setUp()
    expect(await define(create(), { until: clock.now() + MINUTE }).onServer()).toContain(
      'idle idle - unknown unknown -',
    )
    await clock.advance(0)
    expect([sandbox.requests, clock.pendingTimers()]).toEqual([[], 0])
  })

  it("lets a child's first effect call the client, which waits for the launch", async () => {
    const { create, mount } = setUp()
    const calls = []
    await mount(create(), undefined, { onMount: (client) => calls.push(track(client.getProviders())) })
    expect(new Set(calls.map(({ state }) => state))).toEqual(new Set(['resolved']))
  })

  it("lets a child's first effect ask for a play", async () => {
    const { signedIn, mount, count } = setUp()
    const page = await mount(await signedIn(), undefined, { onMount: (_, playback) => playback.play('news') })
    expect([page.text(), count('authorize')]).toEqual(['signedIn playing news unlocked locked -', 1])
  })

  it('plays its resource once, after the login, and the guide follows', async () => {
    const { create, mount, settle, count } = setUp()
    const tv = create()
    const page = await mount(tv, 'news')
    expect(page.text()).toMatch(/^choosingProvider authorizing -/)
    await act(() => tv.signIn())
    await settle()
    expect([page.text(), count('authorize'), count('startStream')]).toEqual([
      'signedIn playing news unlocked locked -',
      1,
      1,
    ])
    await act(() => tv.signOut())
    expect(page.text()).toBe('signedOut ended - signedOut signedOut -')
  })

  it('keeps the stream when the next resource is refused, and stops when there is none', async () => {
    const { signedIn, mount, settle, streams, sandbox } = setUp()
    const page = await mount(await signedIn(), 'news')
    page.show('premium')
    await settle()
    expect([page.text(), streams[0].signal.aborted]).toEqual(['signedIn playing news unlocked locked -', false])
    page.show(undefined)
    await settle()
    expect([page.text(), sandbox.streams()]).toEqual(['signedIn idle - unlocked locked -', []])
  })

  it('leaves nothing behind when it unmounts, and works again after a remount', async () => {
    const { signedIn, mount, settle, streams, sandbox, clock } = setUp()
    const tv = await signedIn()
    const timers = clock.pendingTimers()
    const page = await mount(tv, 'news', { until: clock.now() + MINUTE })
    await settle(2 * SECOND)
    expect(page.text()).toMatch(/ 58$/)
    page.remove()
    await settle()
    expect([streams[0].signal.aborted, sandbox.streams(), clock.pendingTimers()]).toEqual([true, [], timers])
    expect((await mount(tv, 'movies')).text()).toMatch(/playing movies/)
  })

  it('takes up the play that led to the login, also on a client that has launched already', async () => {
    const { launch, relaunch, mount, sandbox, clock, count } = setUp()
    const before = await launch()
    before.getAuthorization('news')
    sandbox.login((await before.beginLogin()).url)
    const tv = await relaunch(before)
    await clock.advance(0)
    expect([(await mount(tv)).text(), count('authorize')]).toEqual(['signedIn playing news unlocked locked -', 1])
  })
})

it('says what is missing when there is no provider', () => {
  expect(() => renderToString(createElement(() => forReact.useSnapshot().status))).toThrow(/<AccessEnablerProvider>/)
})
