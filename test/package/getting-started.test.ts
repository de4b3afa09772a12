import { spawn } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { createServer } from 'vite'
import { describe, expect, it, onTestFinished } from 'vitest'
import { useChromium } from '../browser/chromium.ts'
import { run, start } from './commands.ts'
import { manual } from './docs/pages.ts'
import { app, toolIn } from './installed.ts'

const { blocks } = manual.find(({ path }) => path === 'docs/start/getting-started.md')
const folder = join(app, 'getting-started')

/** Starts the sandbox, and saves the page's first block in a language with nothing changed but the sandbox's port. */
async function paste(language, name) {
  const { baseUrl } = await start(app, toolIn(app, 'tve-enabler'), 'sandbox', '--json').next()
  const { code } = blocks.find((block) => block.language === language)
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, name), code.replace('http://127.0.0.1:4000', baseUrl))
}

describe('as pasted from Getting started', () => {
  const newProfile = useChromium()

  it('the script signs in with a code and prints a token, and needs no login the next time', async () => {
    await paste('ts', 'play.mjs')
    const script = spawn(process.execPath, ['play.mjs'], { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] })
    onTestFinished(() => void script.kill())
    const lines = createInterface(script.stdout)[Symbol.asyncIterator]()
    const [, code, url] = /^Type (\w+) at (.+)/.exec((await lines.next()).value)

    const page = await (await newProfile()).open(url)
    await page.getByLabel('Code').fill(code)
    await page.getByRole('button', { name: 'Continue' }).click()
    await page.getByRole('button', { name: 'Log in as basic' }).click()
    expect(atob((await lines.next()).value)).toContain('news')
    expect((await lines.next()).done).toBe(true)
    expect(atob(await run(folder, process.execPath, 'play.mjs'))).toContain('news')
  })

  it('the page shows a picker, plays after the login with no second click, and signs out', async () => {
    await paste('html', 'index.html')
    const vite = await createServer({ root: folder, configFile: false, logLevel: 'silent', server: { port: 0 } })
    onTestFinished(() => vite.close())
    await vite.listen()

    const profile = await newProfile()
    profile.allowErrors(/favicon\.ico/)
    const page = await profile.open(vite.resolvedUrls.local[0])
    const press = (name) => page.getByRole('button', { name }).click()
    await page.getByText('signedOut').waitFor()
    await press('Play the news')
    await press('CableVue')
    await press('Log in as basic')
    await page.getByText('Playing news').waitFor()

    await press('Sign out')
    await page.getByText('signedOut').waitFor()
    expect(await page.locator('#player').textContent()).toBe('')
  })
})
