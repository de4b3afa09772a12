import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { useChromium } from './chromium.ts'
import { findChromium } from './find-chromium.ts'
import { serveFiles } from './site.ts'

describe('finding the browser', () => {
  it('prefers the setting to PATH, and says what to do when neither gives a program', () => {
    const folder = mkdtempSync(join(tmpdir(), 'tve-browser-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    expect(() => findChromium({ PATH: folder })).toThrow(/Install one .* or set CHROMIUM_PATH/)
    expect(() => findChromium({ CHROMIUM_PATH: folder })).toThrow(/CHROMIUM_PATH is .* not a program/)

    writeFileSync(join(folder, 'google-chrome'), '', { mode: 0o755 })
    expect(findChromium({ PATH: folder })).toBe(join(folder, 'google-chrome'))
    expect(findChromium({ PATH: folder, CHROMIUM_PATH: process.execPath })).toBe(process.execPath)
  })
})

describe('a profile', () => {
  const newProfile = useChromium()

  it('notes console errors, uncaught errors and unhandled rejections, but for those allowed', async () => {
    const script = "console.error('meant'); console.error('one'); Promise.reject(Error('three')); throw Error('two')"
    const site = await serveFiles({ '/': `<script>${script}</script>` })
    onTestFinished(site.close)
    const { open, problems, allowErrors } = await newProfile()
    allowErrors(/^meant/)
    await open(site.origin)
    await expect.poll(() => problems.length).toBe(3)
    expect(problems.splice(0).join()).toMatch(/^one.*two.*three/s)
  })

  // Linux answers on all of 127.0.0.0/8, so a server of this test's own can stand for a host that is not allowed.
  it.runIf(process.platform === 'linux')('blocks and notes a request to any other host', async () => {
    const other = await serveFiles({ '/': 'reached' }, '127.0.0.2')
    onTestFinished(other.close)
    const { open, problems } = await newProfile()
    await expect(open(other.origin)).rejects.toThrow('ERR_NAME_NOT_RESOLVED')
    expect(problems.splice(0)).toContain(`Blocked a request to ${other.origin}/`)
  })
})
