import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import { verifyMediaToken } from 'tve-enabler/tokens'
import { expect, it, onTestFinished } from 'vitest'
import { launchChromium } from '../../browser/chromium.ts'
import { served } from '../../cli/harness.ts'
import { run, start } from '../../package/commands.ts'
import { scratchFolder } from '../../storage/scratch.ts'
import { inApps, inModules, readApp } from './installed.ts'
import { ANDROID_JSON, kotlin } from './kotlin.ts'

const inPackage = (name) => inModules(`tve-enabler/docs/examples/native/${name}`)
const OUTAGES = {
  errorPage: (response) => response.writeHead(502).end('<html>Bad Gateway</html>'),
  brokenAnswer: (response) => response.socket.end('HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{"state":'),
  refusal: (response) =>
    response.writeHead(503, { 'Retry-After': '1' }).end('{"error":{"code":"storage_error","action":"retry"}}'),
}

/** The installed command behind a load balancer that can fail. `serveOthers` gets what is not for the gateway. */
async function deploy(serveOthers?) {
  const sandbox = await served()
  const command = [inModules('tve-enabler/dist/cli.js'), 'gateway', '--json', '--base-url', sandbox.baseUrl]
  const startGateway = async () => (await start(inApps(), process.execPath, ...command).next()).url
  const world = { sandbox, gatewayUrl: await startGateway(), outages: [], dropsSecrets: false, url: '' }
  const balancer = createServer((incoming, response) => {
    const { url, method, headers } = incoming
    if (!url.startsWith('/v1/')) return serveOthers(url.replace(/\?.*/, ''), response)
    if (world.dropsSecrets) delete headers.authorization
    if (world.outages.length) return incoming.resume().on('end', () => OUTAGES[world.outages.shift()](response))
    const pass = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))
    incoming.pipe(request(world.gatewayUrl + url, { method, headers }, pass).on('error', () => response.destroy()))
  })
  await once(balancer.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void balancer.close().closeAllConnections())
  world.url = `http://127.0.0.1:${balancer.address().port}`
  return Object.assign(world, { forgetEveryone: async () => void (world.gatewayUrl = await startGateway()) })
}

/** `launch(onLine)` starts the app, and gives its `press` and `kill`. */
async function watchTv(world, launch, osName, oddTitle = 'Télé "1" 📺') {
  const { sandbox } = world
  const events = []
  let app, screen
  function onLine(line) {
    const event = JSON.parse(line)
    if (event.snapshot) screen = event.snapshot
    else events.push(event)
  }
  const shows = (status) => expect.poll(() => screen?.status).toBe(status)
  const nextEvent = async () => (await expect.poll(() => events.length).toBeGreaterThan(0), events.shift())
  async function plays(resource) {
    const { play } = await nextEvent()
    expect(play?.resource).toBe(resource)
    const verdict = await verifyMediaToken(play.mediaToken, {
      publicKey: sandbox.publicKey,
      requestorId: 'EXAMPLE',
      resource,
    })
    expect(verdict.status).toBe('VALID_TOKEN')
  }
  async function restart() {
    await app?.kill()
    screen = undefined
    app = await launch(onLine)
  }
  async function pressPlayAndPickProvider(resource) {
    app.press('play', { resource, signIn: true })
    await shows('choosingProvider')
    app.press('login', { providerId: 'cablevue' })
    await shows('awaitingSecondScreen')
  }

  // The first launch meets an outage. One press of Play then ends in one token, through another outage.
  world.outages.push('errorPage')
  await restart()
  await shows('signedOut')
  await pressPlayAndPickProvider('news')
  world.outages.push(...Object.keys(OUTAGES))
  sandbox.activate(screen.code)
  await plays('news')
  expect([screen.status, world.outages]).toEqual(['signedIn', []])
  expect(JSON.parse(atob(sandbox.requests.at(-1).headers['x-device-info']))).toMatchObject({ osName })

  app.press('play', { resource: 'sports' })
  expect((await nextEvent()).error).toMatchObject({ code: 'authorization_denied_by_mvpd', details: expect.any(String) })

  await restart()
  await shows('signedIn')
  world.outages.push('errorPage')
  app.press('play', { resource: 'news' })
  expect((await nextEvent()).error).toMatchObject({ code: 'network_error', action: 'retry' })
  world.dropsSecrets = true
  app.press('play', { resource: 'news' })
  expect((await nextEvent()).error).toMatchObject({ code: 'unknown_device', action: 'configuration' })
  world.dropsSecrets = false
  app.press('play', { resource: oddTitle })
  await plays(oddTitle)

  app.press('logout', {})
  await shows('signedOut')
  expect(sandbox.profiles()).toEqual([])

  // The play that waited for a login is refused, at a gateway that no longer knows the device.
  await world.forgetEveryone()
  await pressPlayAndPickProvider('sports')
  sandbox.activate(screen.code)
  expect((await nextEvent()).error.code).toBe('authorization_denied_by_mvpd')
  expect([screen.status, events]).toEqual(['signedIn', []])
}

it('the Kotlin client signs in, plays, is refused, restarts, sits out outages and logs out', async () => {
  const [{ compile, java, library }, folder] = [kotlin(inApps()), scratchFolder()]
  await compile(inPackage('TveClient.kt'), inApps('kotlin/App.kt'), '-Werror', '-cp', ANDROID_JSON, '-d', folder)
  const classPath = [folder, ANDROID_JSON, library('kotlin-stdlib.jar')].join(delimiter)
  const world = await deploy()

  function launch(onLine) {
    const args = ['-Dstdout.encoding=UTF-8', '-cp', classPath, 'AppKt', world.url, join(folder, 'secret')]
    const child = spawn(java, args, { stdio: ['pipe', 'pipe', 'inherit'] })
    onTestFinished(() => void child.kill())
    createInterface(child.stdout).on('line', onLine)
    return {
      press: (route, body) => child.stdin.write(`${JSON.stringify({ route, body })}\n`),
      kill: () => (child.kill('SIGKILL'), once(child, 'exit')),
    }
  }
  await watchTv(world, launch, 'Android')
})

it("the BrightScript client passes BrighterScript's checks", async () => {
  const folder = scratchFolder()
  cpSync(inPackage('TveClient.brs'), join(folder, 'source/TveClient.brs'))
  cpSync(inApps('roku/main.brs'), join(folder, 'source/main.brs'))
  const printed = await run(folder, inModules('.bin/bsc'), '--create-package=false', '--copy-to-staging=false')
  expect(printed).toMatch(/^(?![^]*BS\d{4})[^]*Validating project finished/)
})

it('the BrightScript client signs in, plays, is refused, restarts, sits out outages and logs out', async () => {
  const presses = []
  const world = await deploy((path, response) => {
    // The engine needs SharedArrayBuffer.
    response.setHeader('Cross-Origin-Opener-Policy', 'same-origin')
    response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp')
    if (path === '/press') return setTimeout(() => response.end(presses.shift()), 100)
    if (/^\/(lib|assets)\/[\w.]+$/.test(path)) {
      if (path.endsWith('.js')) response.setHeader('Content-Type', 'text/javascript')
      return response.end(readFileSync(inModules(`brs-engine${path}`)))
    }
    response.setHeader('Content-Type', 'text/html')
    response.end('<canvas id="display"></canvas><video id="player"></video><script src="lib/brs.api.js"></script>')
  })
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const device = await browser.newContext()
  const source = `${readApp('roku/main.brs')}\n${readFileSync(inPackage('TveClient.brs'), 'utf8')}`

  async function launch(onLine) {
    const page = await device.newPage()
    await page.exposeFunction('print', (text) => (text.startsWith('{') ? onLine(text) : console.log(text)))
    await page.goto(world.url)
    await page.evaluate(async (source) => {
      await brs.initialize({}, { debugToConsole: false })
      while (!brs.deviceData.assets.byteLength) await new Promise((resolve) => setTimeout(resolve, 20))
      brs.subscribe('test', (event, data) => event === 'debug' && /print|error/.test(data.level) && print(data.content))
      brs.execute('main.brs', source, {}, new Map([['origin', location.origin]]))
    }, source)
    return { press: (route, body) => presses.push(JSON.stringify({ route, body })), kill: () => page.close() }
  }
  // The simulator's FormatJson does not escape a quotation mark.
  await watchTv(world, launch, 'Roku OS', 'Télé 1 📺')
})
