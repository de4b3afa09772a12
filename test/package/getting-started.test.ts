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

const GETTING_STARTED = 'docs/start/getting-started.md'
const folder = join(app, 'getting-started')
const newProfile = useChromium()

const sample = (path, language) =>
  manual.find((page) => page.path === path).blocks.find((block) => block.language === language).code

const startSandbox = () => start(app, toolIn(app, 'tve-enabler'), 'sandbox', '--json').next()

function save(name, text) {
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, name), text)
}

/** Starts the sandbox, and saves a page's first block in a language with nothing changed but the sandbox's port. */
async function paste(path, language, name) {
  const { baseUrl } = await startSandbox()
  save(name, sample(path, language).replace('http://127.0.0.1:4000', baseUrl))
}

async function openInVite() {
  const vite = await createServer({ root: folder, configFile: false, logLevel: 'silent', server: { port: 0 } })
  onTestFinished(() => vite.close())
  await vite.listen()

  const profile = await newProfile()
  profile.allowErrors(/favicon\.ico/)
  const page = await profile.open(vite.resolvedUrls.local[0])
  return { page, press: (name) => page.getByRole('button', { name }).click() }
}

it("the README's app plays after the login, with no second click", async () => {
  const { baseUrl, softwareStatement } = await startSandbox()
  save(
    'index.html',
    `<button>Play</button><p></p>
    <script>
      const { baseUrl, softwareStatement } = ${JSON.stringify({ baseUrl, softwareStatement })}
      const say = (text) => text && document.querySelector('p').append(text)
      const ui = {
        say,
        pick: async ([first]) => first.id,
        startPlayer: ({ resource }) => say('Playing ' + resource),
        playButton: document.querySelector('button'),
      }
    </script>
    <script type="module">${sample('README.md', 'ts')}</script>`,
  )
  const { page, press } = await openInVite()
  await press('Play')
  await press('Log in as basic')
  await page.getByText('Playing news', { exact: true }).waitFor()
})

describe('as pasted from Getting started', () => {
  it('the script signs in with a code and prints a token, and needs no login the next time', async () => {
    await paste(GETTING_STARTED, 'ts', 'play.mjs')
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
    await paste(GETTING_STARTED, 'html', 'index.html')
    const { page, press } = await openInVite()
    await page.getByText('signedOut').waitFor()
    await press('Play the news')
    await press('CableVue')
    await press('Log in as basic')
    await page.getByText('Playing news').waitFor()

    await press('Sign out')
    await page.getByText('signedOut').waitFor()
    await page.getByText('The video stopped because you signed out.').waitFor()
  })
})
