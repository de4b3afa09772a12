import { spawn } from 'node:child_process'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { createCdn } from '../../docs/examples/player/cdn.ts'
import { PATIENCE_MS, useChromium } from './chromium.ts'
import { press, sees, SIGNED_IN } from './examples/viewer.ts'

const DAY = 86_400_000
const FILES = ['index.m3u8', 'init.mp4', 'segment-0.m4s', 'segment-2.m4s']

const newProfile = useChromium()
let command
let url

beforeAll(async () => {
  const env = { ...process.env, NODE_ENV: undefined }
  command = spawn(process.execPath, ['--import', 'tsx', 'docs/examples/run.ts', 'player', '--streams', '9'], { env })
  let output = ''
  for (const stream of [command.stdout, command.stderr]) stream.on('data', (text) => (output += text))
  await vi.waitFor(() => expect(output).toContain('Ctrl+C'), { timeout: PATIENCE_MS })
  url = /http:\S+/.exec(output)[0]
})
afterAll(() => command?.kill())

const statusOf = async (path, init?) => (await fetch(new URL(path, url), init)).status

/** Opens the example, and notes each trade of a token and each file of a stream that the profile asks for. */
async function openPlayer() {
  const profile = await newProfile()
  const [trades, media] = [[], []]
  profile.context.on('request', (request) => {
    const { pathname } = new URL(request.url())
    if (pathname.startsWith('/streams/')) trades.push(request.postData())
    if (pathname.startsWith('/cdn/')) media.push(pathname)
  })
  const page = await profile.open(url)
  await sees(page, 'You are signed out')
  return { ...profile, page, trades, media }
}

async function logInToPlay(page, channel) {
  await press(page, `Play ${channel}`)
  await press(page, 'CableVue')
  await press(page, 'Log in as basic')
  await sees(page, SIGNED_IN)
}

async function logOutIn(page) {
  await press(page, 'Sign out')
  await sees(page, 'You are signed out')
}

/** Resolves once the element has shown several different pictures. */
const watches = (page) =>
  page.waitForFunction(() => {
    const video = document.querySelector('video')
    if (video.paused || !video.videoWidth) return false
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 36 })
    canvas.getContext('2d').drawImage(video, 0, 0, 64, 36)
    return (window.pictures ??= new Set()).add(canvas.toDataURL()).size >= 5
  })

const isStopped = (page) =>
  page.evaluate(() => {
    const { paused, readyState, buffered } = document.querySelector('video')
    return paused && readyState === 0 && buffered.length === 0
  })

describe('the hls.js example', () => {
  it('plays what was clicked before the login, once, and stops at logout', async () => {
    const { page, trades } = await openPlayer()
    await logInToPlay(page, 'news')
    await watches(page)
    expect(trades).toHaveLength(1)

    await page.reload()
    await sees(page, SIGNED_IN)
    await press(page, 'Play news')
    await watches(page)
    expect([trades.length, new Set(trades).size]).toEqual([2, 2])

    // The logout ends on the provider's page. Holding its request keeps this page there to be looked at.
    await page.route('**/logout/**', () => {})
    await press(page, 'Sign out')
    await sees(page, 'Signing out')
    expect(await isStopped(page)).toBe(true)
  })

  it('stops when another tab logs out', async () => {
    const { page, open } = await openPlayer()
    await logInToPlay(page, 'news')
    await watches(page)
    await logOutIn(await open(url))
    await sees(page, 'You are signed out')
    expect(await isStopped(page)).toBe(true)
  })

  it('lets the programme run on when the sign-in expires', async () => {
    const { page } = await openPlayer()
    await page.clock.install()
    await logInToPlay(page, 'news')
    await watches(page)
    // Playwright's clock moves by less than 25 days at a time, and the sandbox's sign-in lasts 30.
    for (const days of [20, 20]) await page.clock.fastForward(days * DAY)
    await sees(page, 'Your sign-in has expired.')
    await page.evaluate('pictures.clear()')
    await watches(page)
  })

  it('stops when a free pass ends', async () => {
    const { page } = await openPlayer()
    await page.clock.install()
    await press(page, 'Play news')
    await press(page, 'Free preview')
    await watches(page)
    await page.clock.fastForward(DAY)
    await sees(page, 'Your free preview has ended.')
    expect(await isStopped(page)).toBe(true)
  })

  it('starts nothing when the stream is granted after the logout', async () => {
    const { page, open, media } = await openPlayer()
    const held = new Promise((resolve) => page.route('**/streams/*', resolve))
    await logInToPlay(page, 'news')
    const trade = await held
    await logOutIn(await open(url))
    await sees(page, 'You are signed out')
    await trade.continue()
    await press(page, 'Play news')
    await sees(page, 'Choose your TV provider')
    expect([await isStopped(page), media]).toEqual([true, []])
  })

  it("shows the provider's refusal after the login, and asks for no stream", async () => {
    const { page, trades, allowErrors } = await openPlayer()
    allowErrors(/status of 403/)
    await logInToPlay(page, 'premium')
    await sees(page, 'Your CableVue package does not include "premium".')
    expect([await isStopped(page), trades]).toEqual([true, []])
  })

  it('goes on playing when another channel is refused', async () => {
    const { page } = await openPlayer()
    await logInToPlay(page, 'news')
    await watches(page)
    await press(page, 'Play premium')
    await sees(page, /does not include "premium"[^]*Playing news/)
    await page.evaluate('pictures.clear()')
    await watches(page)
  })

  it('says at the first failure that a stream is down, and never that it plays', async () => {
    const { page, allowErrors } = await openPlayer()
    allowErrors(/status of 503/)
    const held = new Promise((resolve) => page.route('**/segment-*', resolve))
    await logInToPlay(page, 'news')
    const segment = await held
    await sees(page, 'Waiting to play news')
    await segment.fulfill({ status: 503 })
    await sees(page, 'The video could not be played.')
    expect(await isStopped(page)).toBe(true)
  })

  it('plays on the promotional pass that it offers', async () => {
    const { page } = await openPlayer()
    await press(page, 'Play news')
    await press(page, 'Promotional pass')
    await watches(page)
  })

  it('serves the playlist and the segments only by the link that one token bought', async () => {
    const { page, trades, media } = await openPlayer()
    await logInToPlay(page, 'news')
    await watches(page)
    const [, , channel, expiry, signature] = media[0].split('/')
    const clip = new URL('../../docs/examples/player/clip', import.meta.url).pathname

    for (const file of FILES) {
      expect(await statusOf(`/cdn/${channel}/${expiry}/${signature}/${file}`)).toBe(200)
      for (const link of [
        `premium/${expiry}/${signature}`,
        `${channel}/${expiry}0/${signature}`,
        `${channel}/${expiry}/x`,
      ]) {
        expect(await statusOf(`/cdn/${link}/${file}`)).toBe(403)
      }
      for (const path of [`/player/clip/${file}`, `/player/clip/${file}?raw`, `/@fs${clip}/${file}`]) {
        expect([path, await statusOf(path)]).toEqual([path, 403])
      }
    }
    for (const body of [trades[0], '']) expect(await statusOf('/streams/news', { method: 'POST', body })).toBe(403)
  })

  it('refuses a link from the moment that it expires', async () => {
    let now = 0
    const { app, streamUrlOf } = createCdn(() => now)
    const link = streamUrlOf('news & more/é')
    const statusAt = async (time) => {
      now = time
      return (await app.request(link)).status
    }
    expect([await statusAt(599_999), await statusAt(600_000)]).toEqual([200, 403])
  })
})
