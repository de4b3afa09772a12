import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { beforeAll, describe, expect, it } from 'vitest'
import type { StorageAdapter } from '../../machines/domain/platform.ts'
import { useChromium } from './chromium.ts'
import { serveFiles, type Site } from './site.ts'

declare const storage: Required<StorageAdapter>

describe('webStorage in real tabs', () => {
  const newProfile = useChromium()
  let site: Site

  beforeAll(async () => {
    const entryPoints = [fileURLToPath(new URL('../../adapters/storage/web.ts', import.meta.url))]
    const { outputFiles } = await build({ entryPoints, bundle: true, write: false, globalName: 'adapter' })
    site = await serveFiles({ '/': `<script>${outputFiles[0].text}; var storage = adapter.webStorage()</script>` })
    return site.close
  })

  async function openTabs(count: number) {
    const { open } = await newProfile()
    return Promise.all(Array.from({ length: count }, () => open(site.origin)))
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

  it('takes no lock for sessionStorage, which no other tab can see', async () => {
    const [tab] = await openTabs(1)
    const locks = await tab.evaluate(
      "adapter.webStorage(sessionStorage).withLock('key', () => navigator.locks.query())",
    )
    expect(locks).toEqual({ held: [], pending: [] })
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
    await expect.poll(() => watcher.title()).toBe('(value)')
    expect(await writer.evaluate(() => Object.keys(localStorage))).toEqual(['key'])
  })
})
