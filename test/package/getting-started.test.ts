import { spawn } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'
import { createServer } from 'vite'
import { describe, expect, it, onTestFinished } from 'vitest'
import { useChromium } from '../browser/chromium.ts'
import { run, start } from './commands.ts'
import { manual } from './docs/pages.ts'
import { app, packageIn, toolIn } from './installed.ts'

const GETTING_STARTED = 'docs/start/getting-started.md'
const folder = join(app, 'getting-started')
const newProfile = useChromium()

const samples = (path, language) =>
  manual
    .find((page) => page.path === path)
    .blocks.filter((block) => block.language === language)
    .map(({ code }) => code)

const serve = (...args) => start(app, toolIn(app, 'tve-enabler'), ...args, '--json').next()

function save(name, text) {
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, name), text)
}

/** Starts the sandbox, and saves a page's first block in a language with nothing changed but the sandbox's port. */
async function paste(path, language, name) {
  const { baseUrl } = await serve('sandbox')
  save(name, samples(path, language)[0].replace('http://127.0.0.1:4000', baseUrl))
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

async function typeCode(page, code) {
  await page.getByLabel('Code').fill(code)
  await page.getByRole('button', { name: 'Continue' }).click()
}

it("the README's app plays after the login, with no second click", async () => {
  const { baseUrl, softwareStatement } = await serve('sandbox')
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
    <script type="module">${samples('README.md', 'ts')[0]}</script>`,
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
    await typeCode(page, code)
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
    expect(await page.locator('#player').textContent()).not.toContain('Playing')
  })
})

it('the React app shows a picker, and plays after the login with no second click', async () => {
  await paste('docs/guides/frameworks.md', 'tsx', 'main.tsx')
  save('index.html', '<div id="root"></div><script type="module" src="/main.tsx"></script>')
  const { page, press } = await openInVite()
  await press('Play')
  await press('CableVue')
  await press('Log in as basic')
  await page.getByText('playing').waitFor()
})

it.each([
  ['the client', 0],
  ['the remote client', 1],
])('a packaged TV app with the script tag of %s signs in with a code', async (_, index) => {
  const { baseUrl, softwareStatement, activationUrl } = await serve('sandbox')
  const gateway = await serve('gateway', '--base-url', baseUrl, '--origin', 'null,file://')
  const html = samples('docs/guides/old-tvs.md', 'html')[index]
  const [script] = /[\w-]+\.min\.js/.exec(html)
  save(script, readFileSync(join(packageIn(app), 'dist', script)))
  save(
    'tv.html',
    `<p></p>
    <script>
      var softwareStatement = ${JSON.stringify(softwareStatement)}
      var draw = (now) => (document.querySelector('p').textContent = now.code || now.status)
    </script>
    ${html.replace('TveEnabler.ENVIRONMENTS.staging', `'${baseUrl}'`).replace('https://tve.example.tv', gateway.url)}`,
  )
  const tv = await (await newProfile()).open(pathToFileURL(join(folder, 'tv.html')).href)
  const phone = await (await newProfile()).open(activationUrl)
  await typeCode(phone, await tv.getByText(/^[A-Z\d]{7}$/).textContent())
  await phone.getByLabel('Provider').selectOption('cablevue')
  await phone.getByRole('button', { name: 'Continue' }).click()
  await phone.getByRole('button', { name: 'Log in as basic' }).click()
  await tv.getByText('signedIn').waitFor()
})

it("the gateway's curl commands get a code", async () => {
  const { url } = await serve('gateway', '--base-url', (await serve('sandbox')).baseUrl)
  const commands = samples('docs/gateway/apps.md', 'sh').find((code) => code.includes('curl'))
  const answer = await run(app, 'bash', '-c', commands.replaceAll('http://127.0.0.1:4200', url))
  expect(JSON.parse(answer)).toMatchObject({ snapshot: { status: 'awaitingSecondScreen' }, next: { route: 'status' } })
})
