import { serveSandbox } from 'tve-enabler/sandbox'
import { expect, it, onTestFinished } from 'vitest'
import { useChromium } from '../../browser/chromium.ts'
import { start } from '../../package/commands.ts'
import { inApps, inModules, runNode } from './installed.ts'

const newProfile = useChromium()

it('a Next.js app renders on the server, resumes a play after the login, verifies its token and logs out', async () => {
  await runNode('next', inModules('next/dist/bin/next'), 'build')
  const sandbox = await serveSandbox()
  onTestFinished(sandbox.close)
  const { url } = await start(inApps('next'), process.execPath, 'serve.js', sandbox.baseUrl).next()

  expect(await (await fetch(url)).text()).toContain('data-status="idle"')
  expect(sandbox.registrations()).toEqual([])

  const profile = await newProfile()
  profile.allowErrors(/favicon\.ico/)
  const page = await profile.open(url)
  const shows = (status) => page.locator(`[data-status=${status}]`).waitFor()
  const press = (name) => page.getByRole('button', { name }).click()
  const isVerified = () => page.getByText('VALID_TOKEN', { exact: true }).waitFor()
  await shows('signedOut')
  await press('Play')
  await press('FiberLine')
  await press('basic')
  await isVerified()

  await page.reload()
  await shows('signedIn')
  await press('Play')
  await isVerified()
  await press('Sign out')
  await shows('signedOut')
  await expect.poll(sandbox.profiles, { timeout: 60_000 }).toEqual([])
})
