import { afterAll, afterEach, beforeAll, expect, vi } from 'vitest'
import { launch, type Engine } from './launch.ts'
import type { Driver } from './webdriver.ts'

const PATIENCE = { timeout: 90_000, interval: 100 }

/** A tab, a popup, or the first iframe in one. A driver has one of them in hand at a time, so await each call. */
function viewOf(driver: Driver, handle: string, depth = 0) {
  async function enter() {
    await driver('useWindow', { handle })
    for (let level = 0; level < depth; level++) await driver('useFrame', { id: 0 })
  }
  async function run(script: string) {
    await enter()
    return driver('run', { script, args: [] })
  }
  const findButton = (label: string) =>
    vi.waitFor(async () => {
      await enter()
      return Object.values(await driver('find', { using: 'xpath', value: `//button[normalize-space()="${label}"]` }))[0]
    }, PATIENCE)
  /** The page may be between two documents, and then the driver fails. Each poll is tried again. */
  const valueOf = (expression: string) => expect.poll(() => run(`return ${expression}`), PATIENCE)

  return {
    valueOf,
    read: (expression: string) => run(`return ${expression}`),
    shows: (text: string) => valueOf('document.body.innerText').toContain(text),
    /** In a task of its own, because a driver fails a command whose page goes away before it is answered. */
    does: (statement: string) => run(`window.setTimeout(function () { ${statement} }, 50)`),
    /** A real click, which lets the page open a popup. */
    click: async (label: string) => driver('click', { id: await findButton(label) }),
    go: (url: string) => enter().then(() => driver('go', { url })),
    close: () => enter().then(() => driver('closeWindow')),
    frame: () => viewOf(driver, handle, depth + 1),
  }
}

export type View = ReturnType<typeof viewOf>

/** Runs one browser for the enclosing `describe`. Tests share its profile, so each needs origins of its own. */
export function useEngine(engine: Engine) {
  let launched, driver, firstHandle
  const known = new Set()
  const handles = () => driver('windows')

  beforeAll(async () => {
    launched = launch(engine)
    driver = await launched.driver
    ;[firstHandle] = await handles()
    known.add(firstHandle)
  })
  afterEach(async () => {
    for (const handle of await handles()) if (handle !== firstHandle) await viewOf(driver, handle).close()
  })
  afterAll(() => launched?.close())

  return {
    async open(url: string): Promise<View> {
      await driver('useWindow', { handle: firstHandle })
      const { handle } = await driver('newWindow', { type: 'window' })
      known.add(handle)
      const tab = viewOf(driver, handle)
      await tab.go(url)
      return tab
    },
    /** The window that a page has opened since the last call. */
    async popup(): Promise<View> {
      const handle = await vi.waitUntil(async () => (await handles()).find((handle) => !known.has(handle)), PATIENCE)
      known.add(handle)
      return viewOf(driver, handle)
    },
    windowCount: () => expect.poll(async () => (await handles()).length - 1, PATIENCE),
  }
}
