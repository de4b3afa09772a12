import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { chromium, type Browser } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import type { StorageAdapter } from '../../machines/domain/platform.ts'

declare const storage: Required<StorageAdapter>

const executablePath = process.env.CHROMIUM_PATH ?? '/usr/bin/chromium'
const hasChromium = existsSync(executablePath)
if (!hasChromium)
  process.stderr.write('Skipping the tests of webStorage in real tabs: set CHROMIUM_PATH to run them.\n')

describe.runIf(hasChromium)('webStorage in real tabs', () => {
  let browser: Browser
  let html = ''
  const server = createServer((_request, response) => response.setHeader('content-type', 'text/html').end(html))

  beforeAll(async () => {
    const entryPoints = [fileURLToPath(new URL('../../adapters/storage/web.ts', import.meta.url))]
    const { outputFiles } = await build({ entryPoints, bundle: true, write: false, globalName: 'adapter' })
    html = `<script>${outputFiles[0].text}; var storage = adapter.webStorage()</script>`
    await once(server.listen(0, '127.0.0.1'), 'listening')
    browser = await chromium.launch({ executablePath })
  }, 60_000)

  afterAll(async () => {
    await browser?.close()
    server.close()
  })

  async function openTabs(count: number) {
    const context = await browser.newContext()
    onTestFinished(() => context.close())
    const tabs = await Promise.all(Array.from({ length: count }, () => context.newPage()))
    await Promise.all(tabs.map((tab) => tab.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`)))
    return tabs
  }

  async function increment(times: number) {
    const seen: number[] = []
    while (seen.length < times) {
      await storage.withLock('count', async () => {
        seen.push(Number(storage.getItem('count')))
        storage.setItem('count', `${seen.at(-1)! + 1}`)
      })
    }
    return seen
  }

  it('shows each holder of a lock what the one before wrote', async () => {
    const tabs = await openTabs(3)
    const seen = await Promise.all(tabs.map((tab) => tab.evaluate(increment, 100)))
    expect(new Set(seen.flat()).size).toBe(300)
  })

  it('goes on after the storage is wiped', async () => {
    const [tab] = await openTabs(1)
    await tab.evaluate(increment, 3)
    await tab.evaluate(() => localStorage.clear())
    expect(await tab.evaluate(increment, 2)).toEqual([0, 1])
  })

  it("tells a watcher of another tab's write, and writes nothing for work that only reads", async () => {
    const [watcher, writer] = await openTabs(2)
    await watcher.evaluate(() => void storage.watch(() => (document.title += `(${storage.getItem('key')})`)))
    await writer.evaluate(async () => {
      await storage.withLock('key', async () => storage.getItem('key'))
      storage.setItem('key', 'value')
    })
    await expect.poll(() => watcher.title(), { timeout: 10_000 }).toBe('(value)')
    expect(await writer.evaluate(() => Object.keys(localStorage))).toEqual(['key'])
  })
})
